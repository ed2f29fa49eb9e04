//! Speed limits, and what a surface allows.

use super::Profile;
use super::access::Direction;
use super::rules::{MPH, MPH_COUNTRIES, SURFACES, ZONE_KEYS, ZONES};
use crate::tags::Tags;

/// A car's limit in km/h. `none`, `signals` and the like leave the road's class to decide.
pub(super) fn limit(tags: Tags, direction: Direction) -> Option<f32> {
    let speed = match tags.subkey("maxspeed", direction.name()).or(tags.get("maxspeed")) {
        Some(values) => {
            let value = values.split([';', '|']).next()?.trim();
            stated_limit(value).or_else(|| zone_limit(value))
        }
        None => ZONE_KEYS.iter().find_map(|key| zone_limit(tags.get(key)?)),
    };
    speed.filter(|speed| (1.0..=300.0).contains(speed))
}

/// `speed`, or less on a bad surface.
pub(super) fn on_surface(speed: f32, profile: Profile, tags: Tags) -> f32 {
    let mut speed = speed;
    for &(key, values, car, bike) in SURFACES {
        if tags.get(key).is_some_and(|value| values.contains(&value)) {
            speed = speed.min(profile.pick((car, bike, speed)));
        }
    }
    speed
}

/// `50` or `30 mph`.
fn stated_limit(value: &str) -> Option<f32> {
    let (number, unit) = value.split_at(value.find(char::is_alphabetic).unwrap_or(value.len()));
    let factor = match unit {
        "" | "km/h" | "kmh" | "kph" => 1.0,
        "mph" => MPH,
        "knots" => 1.852,
        _ => return None,
    };
    Some(number.trim().parse::<f32>().ok()? * factor)
}

/// `DE:rural`, `walk`, or a numbered zone: `DE:zone30`, `DE:zone:30` or `DE:30`.
fn zone_limit(value: &str) -> Option<f32> {
    let (region, zone) = value.split_once(':').unwrap_or(("", value));
    let country = region.split('-').next()?;
    let is_among = |code: &str, codes: &[&str]| codes.iter().any(|other| other.eq_ignore_ascii_case(code));
    if let Ok(number) = zone.trim_start_matches("zone").trim_start_matches(':').parse::<f32>() {
        return Some(if is_among(country, MPH_COUNTRIES) { number * MPH } else { number });
    }
    let &(_, usual, exceptions) = ZONES.iter().find(|(name, ..)| *name == zone)?;
    let limit_in = |code| exceptions.iter().find(|(_, codes)| is_among(code, codes)).map(|&(limit, _)| limit);
    Some(limit_in(region).or(limit_in(country)).unwrap_or(usual))
}
