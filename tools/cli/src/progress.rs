//! Shows on stderr which stage long work is in, and how long that stage has to go.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use wayside_import::Progress;

use crate::output::note;

/// How often a log, which cannot show a bar, gets a line.
const LOG_INTERVAL: Duration = Duration::from_secs(10);
/// A stage's pace means little before this.
const SETTLING: Duration = Duration::from_millis(300);

/// A bar on a terminal, and a line now and then in a log. Dropping it clears the bar.
pub struct Meter {
    bar: ProgressBar,
    state: Mutex<State>,
}

struct State {
    /// By stage, since two may run side by side.
    paces: HashMap<String, Pace>,
    logged: Instant,
}

impl Meter {
    pub fn new() -> Self {
        let style =
            ProgressStyle::with_template("{spinner} {msg} {wide_bar}").unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(1).with_style(style).with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(200));
        Self { bar, state: Mutex::new(State { paces: HashMap::new(), logged: Instant::now() }) }
    }

    pub fn show(&self, stage: &str, done: u64, total: u64) {
        // A thread that finds another one drawing has better things to do than wait.
        let Ok(mut state) = self.state.try_lock() else { return };
        let now = Instant::now();
        let pace = state.paces.entry(stage.to_owned()).or_insert(Pace::starting(now, done));
        let outlook = outlook(done, total, pace.time_left(now, done, total));
        if !self.bar.is_hidden() {
            self.bar.set_length(total);
            self.bar.set_position(done);
            self.bar.set_message(format!("{stage:40} {outlook:26}"));
        } else if now - state.logged > LOG_INTERVAL && done < total {
            state.logged = now;
            note(format_args!("{stage}: {outlook}"));
        }
    }
}

/// A listener for an import, which shows a meter until it is dropped.
pub fn listener() -> impl Fn(Progress<'_>) + Send + Sync + 'static {
    let meter = Meter::new();
    move |Progress { stage, done, total, .. }| meter.show(stage, done, total)
}

fn outlook(done: u64, total: u64, time_left: Option<Duration>) -> String {
    let percent = 100.0 * done as f64 / total.max(1) as f64;
    match time_left {
        Some(left) => format!("{percent:.0}%, about {} left", HumanDuration(left)),
        None => format!("{percent:.0}%"),
    }
}

/// How quickly one stage advances.
struct Pace {
    started: Instant,
    done_at_start: u64,
    done: u64,
}

impl Pace {
    fn starting(now: Instant, done: u64) -> Self {
        Self { started: now, done_at_start: done, done }
    }

    /// `None` until there is something to go by, and once the stage is over.
    fn time_left(&mut self, now: Instant, done: u64, total: u64) -> Option<Duration> {
        // Threads may report slightly out of order, but a long step back is another pass over the same file.
        if done < self.done / 2 {
            *self = Self::starting(now, done);
        }
        self.done = done;
        let elapsed = now - self.started;
        let advanced = done.saturating_sub(self.done_at_start);
        let share_left = (total.saturating_sub(done) as f64 / advanced as f64).min(1e6);
        (advanced > 0 && done < total && elapsed >= SETTLING).then(|| elapsed.mul_f64(share_left))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_the_pace_of_the_current_pass() {
        let start = Instant::now();
        let mut pace = Pace::starting(start, 0);
        let mut at =
            |seconds, done| outlook(done, 100, pace.time_left(start + Duration::from_secs(seconds), done, 100));
        assert_eq!(at(5, 0), "0%");
        assert_eq!(at(10, 25), "25%, about 30 seconds left");
        assert_eq!(at(40, 100), "100%");
        assert_eq!(at(500, 10), "10%");
        assert_eq!(at(504, 50), "50%, about 5 seconds left");
    }
}
