//! Who may use a way, in which direction and how fast.

mod access;
mod rules;
mod speed;

use std::fmt;
use std::str::FromStr;

use access::{Direction, permission};
use rules::{ByMode, Permission, Use};

use super::values::duration;
use crate::Error;
use crate::tags::Tags;

/// The mode of travel that an OpenStreetMap import is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Profile {
    /// Walking.
    #[default]
    Foot,
    /// Cycling, and pushing the bicycle where riding is not allowed.
    Bike,
    /// Driving.
    Car,
}

/// What an edge's cost measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// Metres.
    #[default]
    Distance,
    /// Seconds.
    Time,
}

macro_rules! names {
    ($type:ident, $what:literal, $($variant:ident = $name:literal),*) => {
        impl fmt::Display for $type {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(match self { $(Self::$variant => $name),* })
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                match text {
                    $($name => Ok(Self::$variant),)*
                    _ => Err(Error::setting(format!("unknown {} {text:?}; choose from {}", $what, [$($name),*].join(", ")))),
                }
            }
        }
    };
}

names!(Profile, "profile", Foot = "foot", Bike = "bike", Car = "car");
names!(Metric, "metric", Distance = "distance", Time = "time");

/// How a way may be travelled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Travel {
    /// Km/h in the order of the way's nodes, if that direction is open.
    pub forward_speed: Option<f32>,
    pub backward_speed: Option<f32>,
    /// Seconds for the whole of a ferry's way.
    pub duration: Option<f32>,
    /// A shuttle train counts as one.
    pub is_ferry: bool,
    pub is_tunnel: bool,
    pub is_motorway: bool,
    pub is_destination_only: bool,
}

/// How one direction of a way may be travelled.
#[derive(Clone, Copy)]
struct Passage {
    speed: f32,
    is_destination_only: bool,
}

impl Profile {
    /// `None` if the way is not for this profile.
    pub(super) fn travel(self, tags: Tags) -> Option<Travel> {
        let is_ferry = matches!(tags.get("route"), Some("ferry" | "shuttle_train"));
        let class = if is_ferry { None } else { Some(class_of(tags)?) };
        let forward = self.passage(class, tags, Direction::Forward);
        let backward = self.passage(class, tags, Direction::Backward);
        if forward.is_none() && backward.is_none() {
            return None;
        }
        Some(Travel {
            forward_speed: forward.map(|passage| passage.speed),
            backward_speed: backward.map(|passage| passage.speed),
            duration: tags.get("duration").filter(|_| is_ferry).and_then(duration),
            is_ferry,
            is_tunnel: tags.get("tunnel").is_some_and(|value| !matches!(value, "no" | "building_passage")),
            is_motorway: matches!(class, Some("motorway" | "motorway_link")),
            is_destination_only: forward.into_iter().chain(backward).all(|passage| passage.is_destination_only),
        })
    }

    /// Whether access tags keep this mode out.
    pub(super) fn is_forbidden_by(self, tags: Tags) -> bool {
        self.access(tags, None) == Some(Permission::No)
    }

    /// What tags call this mode, most specific first.
    pub(super) fn mode_names(self) -> &'static [&'static str] {
        self.pick(rules::MODE_NAMES)
    }

    fn pick<T>(self, (car, bike, foot): ByMode<T>) -> T {
        match self {
            Self::Car => car,
            Self::Bike => bike,
            Self::Foot => foot,
        }
    }

    /// A ferry has no `class`.
    fn passage(self, class: Option<&str>, tags: Tags, direction: Direction) -> Option<Passage> {
        let access = self.access(tags, Some(direction));
        if access == Some(Permission::No) || !self.may_head(tags, direction) {
            return None;
        }
        let is_destination_only = access == Some(Permission::Destination) && self != Self::Foot;
        let Some(class) = class else {
            return Some(Passage { speed: self.ferry_speed(tags, direction)?, is_destination_only });
        };

        let &(_, class_uses, class_speed) = rules::CLASSES.iter().find(|(name, ..)| *name == class)?;
        let narrowing = rules::NARROWING_TAGS.iter().filter(|&&(key, value, _)| tags.get(key) == Some(value));
        let is_tagged = self.is_explicitly_allowed(tags, direction);
        let mut must_push = matches!(class, "steps" | "elevator") || tags.get("bicycle") == Some("dismount");
        for uses in narrowing.map(|&(.., uses)| uses).chain([class_uses]) {
            match self.pick(uses) {
                Use::Closed => return None,
                Use::IfTagged if !is_tagged => return None,
                Use::Pushed if !is_tagged => must_push = true,
                _ => {}
            }
        }
        let speed = match self {
            Self::Foot => rules::WALKING,
            // Whoever pushes a bicycle is a walker.
            Self::Bike if must_push => {
                let may_walk = tags.get("foot").and_then(permission) != Some(Permission::No);
                return may_walk.then_some(Passage { speed: rules::PUSHING, is_destination_only: false });
            }
            Self::Bike => rules::RIDING,
            Self::Car => speed::limit(tags, direction).unwrap_or(class_speed),
        };
        Some(Passage { speed: speed::on_surface(speed, self, tags), is_destination_only })
    }

    /// `None` if the ferry or shuttle train does not carry this mode.
    fn ferry_speed(self, tags: Tags, direction: Direction) -> Option<f32> {
        let is_tagged = self.is_explicitly_allowed(tags, direction);
        if tags.get("route") == Some("shuttle_train") {
            return (self == Self::Car || is_tagged).then_some(rules::SHUTTLE_TRAIN);
        }
        (self != Self::Car || is_tagged || is_car_ferry(tags)).then_some(rules::FERRY)
    }
}

/// The way's `highway` value, or the one that it counts as.
fn class_of<'a>(tags: Tags<'a>) -> Option<&'a str> {
    let is_platform = || rules::PLATFORMS.iter().any(|&(key, value)| tags.get(key) == Some(value));
    tags.get("highway").or_else(|| is_platform().then_some("platform"))
}

/// For a ferry that does not mention cars. One that lists only walkers or bicycles is taken to carry no more.
fn is_car_ferry(tags: Tags) -> bool {
    let carries = |mode| tags.get(mode).and_then(permission) > Some(Permission::No);
    match tags.get("ferry") {
        Some(class) if rules::SMALL_FERRIES.contains(&class) => false,
        Some(class) if rules::CLASSES.iter().any(|(name, ..)| *name == class) => true,
        _ => carries("vehicle") || carries("hgv") || !(carries("foot") || carries("bicycle")),
    }
}
