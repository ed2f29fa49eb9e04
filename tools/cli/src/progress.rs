use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use wayside_import::Progress;

use crate::output::note;

/// How often a log, which cannot show a bar, gets a line.
const LOG_INTERVAL: Duration = Duration::from_secs(15);

/// A listener that shows the current stage and its time left on stderr, and clears the line when dropped.
pub fn listener() -> impl Fn(Progress<'_>) + Send + Sync + 'static {
    let style = ProgressStyle::with_template("{spinner} {msg:40!} {wide_bar} {percent:>3}%  {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(1).with_style(style).with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(200));
    let shown = Mutex::new((String::new(), Instant::now()));
    move |Progress { stage, done, total, .. }| {
        // A thread that finds another one drawing has better things to do than wait.
        let Ok(mut shown) = shown.try_lock() else { return };
        let (current, logged) = &mut *shown;
        if current != stage {
            stage.clone_into(current);
            bar.reset();
            bar.set_message(stage.to_owned());
        }
        bar.set_length(total);
        bar.set_position(done);
        if bar.is_hidden() && logged.elapsed() > LOG_INTERVAL && (1..total).contains(&done) {
            *logged = Instant::now();
            let left = HumanDuration(bar.elapsed().mul_f64(((total - done) as f64 / done as f64).min(1e6)));
            note(format_args!("{stage}: {:.0}%, about {left} left", 100.0 * done as f64 / total as f64));
        }
    }
}
