//! Who may use a way, in which direction and how fast.

use std::fmt;
use std::str::FromStr;

use super::values::{duration, speed_limit};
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

// In km/h.
const WALKING: f32 = 5.0;
const RIDING: f32 = 15.0;
const PUSHING: f32 = 4.0;
const FERRY: f32 = 20.0;

/// How a way may be travelled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Travel {
    /// Km/h in the order of the way's nodes, if that direction is open.
    pub forward_speed: Option<f32>,
    pub backward_speed: Option<f32>,
    /// Seconds for the whole of a ferry's way.
    pub duration: Option<f32>,
    pub last_resort: bool,
}

impl Profile {
    /// `None` if the way is not for this profile.
    pub(super) fn travel(self, tags: Tags) -> Option<Travel> {
        let highway = tags.get("highway");
        let is_ferry = tags.get("route") == Some("ferry");
        let speed = match (self, highway) {
            _ if is_ferry => self.ferry_speed(tags),
            (_, None) => None,
            (Self::Foot, Some(class)) => self.may_use_without_motor(class, tags).then_some(WALKING),
            (Self::Bike, Some(class)) => bike_speed(class, tags),
            (Self::Car, Some(class)) => car_speed(class, tags),
        }?;
        if self.access(tags) == Some(false) {
            return None;
        }
        let [is_forward_open, is_backward_open] = self.directions(tags);
        let limited_speed = |key| {
            let limit = tags.first(&[key, "maxspeed"]).filter(|_| self == Self::Car && !is_ferry);
            limit.and_then(speed_limit).unwrap_or(speed)
        };
        let is_tunnel = tags.get("tunnel").is_some_and(|value| !matches!(value, "no" | "building_passage"));
        (is_forward_open || is_backward_open).then(|| Travel {
            forward_speed: is_forward_open.then(|| limited_speed("maxspeed:forward")),
            backward_speed: is_backward_open.then(|| limited_speed("maxspeed:backward")),
            duration: tags.get("duration").filter(|_| is_ferry).and_then(duration),
            last_resort: is_ferry || is_tunnel || matches!(highway, Some("motorway" | "motorway_link")),
        })
    }

    /// Whether a node with these tags cannot be passed.
    pub(super) fn is_stopped_by(self, tags: Tags) -> bool {
        let Some(barrier) = tags.get("barrier").filter(|&barrier| barrier != "no") else { return false };
        if let Some(is_allowed) = self.access(tags) {
            return !is_allowed;
        }
        match barrier {
            "wall" | "fence" | "hedge" | "retaining_wall" => true,
            "stile" | "turnstile" | "full-height_turnstile" | "kissing_gate" => self != Self::Foot,
            "bollard" | "block" | "chain" | "cycle_barrier" | "motorcycle_barrier" | "jersey_barrier" | "bus_trap"
            | "sump_buster" | "planter" | "log" | "debris" => self == Self::Car,
            _ => tags.get("locked") == Some("yes"),
        }
    }

    /// Most specific first.
    fn access_keys(self) -> &'static [&'static str] {
        match self {
            Self::Foot => &["foot", "access"],
            Self::Bike => &["bicycle", "vehicle", "access"],
            Self::Car => &["motorcar", "motor_vehicle", "vehicle", "access"],
        }
    }

    fn access(self, tags: Tags) -> Option<bool> {
        self.access_keys().iter().find_map(|key| permission(tags, key))
    }

    /// A tag for this very mode opens ways whose class is closed to it; `access=yes` does not.
    fn is_explicitly_allowed(self, tags: Tags) -> bool {
        let mode_keys = self.access_keys().iter().filter(|&&key| key != "vehicle" && key != "access");
        mode_keys.filter(|key| tags.get(key) != Some("use_sidepath")).find_map(|key| permission(tags, key))
            == Some(true)
    }

    fn may_use_without_motor(self, class: &str, tags: Tags) -> bool {
        match class {
            "trunk" | "trunk_link" | "primary" | "primary_link" | "secondary" | "secondary_link" | "tertiary"
            | "tertiary_link" | "unclassified" | "residential" | "living_street" | "road" | "service" | "track"
            | "path" | "cycleway" | "footway" | "pedestrian" | "steps" | "platform" | "corridor" | "elevator" => {
                tags.get("motorroad") != Some("yes") || self.is_explicitly_allowed(tags)
            }
            "motorway" | "motorway_link" | "bridleway" | "busway" => self.is_explicitly_allowed(tags),
            _ => false,
        }
    }

    fn ferry_speed(self, tags: Tags) -> Option<f32> {
        let is_small = matches!(tags.get("ferry"), Some("footway" | "path" | "pedestrian" | "cycleway"));
        (self != Self::Car || !is_small || self.is_explicitly_allowed(tags)).then_some(FERRY)
    }

    /// Whether travel is allowed along the way and against it.
    fn directions(self, tags: Tags) -> [bool; 2] {
        let stated = |key| match tags.get(key)? {
            "yes" | "1" | "true" => Some([true, false]),
            "-1" | "reverse" => Some([false, true]),
            "no" | "0" | "false" | "alternating" => Some([true, true]),
            // Open in one direction or the other by the time of day, so neither can be relied on.
            "reversible" => Some([false, false]),
            _ => None,
        };
        let is_implied =
            matches!(tags.get("junction"), Some("roundabout" | "circular")) || tags.get("highway") == Some("motorway");
        let for_vehicles = stated("oneway").unwrap_or([true, !is_implied]);
        match self {
            Self::Foot => stated("oneway:foot").unwrap_or([true, true]),
            Self::Bike => {
                let lanes = ["cycleway", "cycleway:left", "cycleway:right", "cycleway:both"];
                let has_opposite =
                    lanes.iter().any(|key| tags.get(key).is_some_and(|lane| lane.starts_with("opposite")));
                stated("oneway:bicycle").unwrap_or(if has_opposite { [true, true] } else { for_vehicles })
            }
            Self::Car => stated("oneway:motorcar").or(stated("oneway:motor_vehicle")).unwrap_or(for_vehicles),
        }
    }
}

/// What one access tag says. Of a list, one value that allows is enough; an unknown value says nothing.
fn permission(tags: Tags, key: &str) -> Option<bool> {
    let verdicts = tags.get(key)?.split(';').filter_map(|value| match value.trim() {
        "yes" | "designated" | "permissive" | "destination" | "customers" | "official" | "public" | "dismount"
        | "discouraged" | "use_sidepath" => Some(true),
        "no" | "private" | "agricultural" | "forestry" | "delivery" | "emergency" | "military" | "permit" | "psv"
        | "bus" | "taxi" | "restricted" => Some(false),
        _ => None,
    });
    verdicts.max()
}

fn bike_speed(class: &str, tags: Tags) -> Option<f32> {
    if !Profile::Bike.may_use_without_motor(class, tags) {
        return None;
    }
    let is_for_walkers = matches!(class, "footway" | "pedestrian" | "platform" | "corridor");
    let must_push = matches!(class, "steps" | "elevator")
        || tags.get("bicycle") == Some("dismount")
        || (is_for_walkers && !Profile::Bike.is_explicitly_allowed(tags));
    if must_push { (permission(tags, "foot") != Some(false)).then_some(PUSHING) } else { Some(RIDING) }
}

fn car_speed(class: &str, tags: Tags) -> Option<f32> {
    // A square's outline is no carriageway, and would let cars slip round the one-way streets that cross it.
    if tags.get("area") == Some("yes") {
        return None;
    }
    Some(match class {
        "motorway" => 100.0,
        "trunk" => 80.0,
        "primary" => 60.0,
        "secondary" | "motorway_link" => 50.0,
        "tertiary" | "trunk_link" => 40.0,
        "unclassified" | "primary_link" | "secondary_link" => 30.0,
        "residential" | "road" | "tertiary_link" => 25.0,
        "service" => 15.0,
        "living_street" => 10.0,
        "track" | "path" | "footway" | "pedestrian" | "cycleway" | "busway"
            if Profile::Car.is_explicitly_allowed(tags) =>
        {
            10.0
        }
        _ => return None,
    })
}
