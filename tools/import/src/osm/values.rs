//! Tag values that hold a time.

/// A `duration` in seconds: `MM`, `HH:MM`, `HH:MM:SS` or ISO 8601's `PT1H30M`.
pub(super) fn duration(value: &str) -> Option<f32> {
    let number = |text: &str| text.trim().parse::<f32>().ok().filter(|number| *number >= 0.0);
    let seconds = if let Some(period) = value.strip_prefix('P') {
        let units = [('D', 86_400.0), ('H', 3600.0), ('M', 60.0), ('S', 1.0)];
        let part_seconds = |part: &str| {
            units.iter().find_map(|&(letter, seconds)| Some(number(part.strip_suffix(letter)?)? * seconds))
        };
        period.replace('T', "").split_inclusive(['D', 'H', 'M', 'S']).map(part_seconds).sum::<Option<f32>>()?
    } else {
        match value.split(':').map(number).collect::<Option<Vec<_>>>()?[..] {
            [minutes] => minutes * 60.0,
            [hours, minutes] => hours * 3600.0 + minutes * 60.0,
            [hours, minutes, seconds] => hours * 3600.0 + minutes * 60.0 + seconds,
            _ => return None,
        }
    };
    (1.0..=30.0 * 86_400.0).contains(&seconds).then_some(seconds)
}
