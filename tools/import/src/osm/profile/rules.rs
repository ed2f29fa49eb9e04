//! The tables behind the profiles. They follow the OpenStreetMap wiki, and where that leaves a choice, OSRM or
//! GraphHopper. Speeds are in km/h.

use Permission::{Destination, No, Yes};
use Use::{Closed, IfTagged, Open, Pushed};

/// What an access tag says, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Permission {
    No,
    /// Only to begin or end a trip.
    Destination,
    Yes,
}

/// What a mode may do on a class of way whose tags say no more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Use {
    Open,
    /// A bicycle is pushed, unless its own tag allows it.
    Pushed,
    /// Closed, unless the mode's own tag allows it.
    IfTagged,
    Closed,
}

/// A value for each of car, bike and foot.
pub(super) type ByMode<T> = (T, T, T);

pub(super) const WALKING: f32 = 5.0;
pub(super) const RIDING: f32 = 15.0;
pub(super) const PUSHING: f32 = 4.0;
pub(super) const FERRY: f32 = 20.0;
pub(super) const SHUTTLE_TRAIN: f32 = 50.0;

/// Each `highway` value, who may use it, and a car's speed where no limit is known.
#[rustfmt::skip]
pub(super) const CLASSES: &[(&str, ByMode<Use>, f32)] = &[
    //                  car       bike      foot
    ("motorway",       (Open,     IfTagged, IfTagged), 100.0),
    ("motorway_link",  (Open,     IfTagged, IfTagged),  50.0),
    ("trunk",          (Open,     Open,     Open),      80.0),
    ("trunk_link",     (Open,     Open,     Open),      40.0),
    ("primary",        (Open,     Open,     Open),      60.0),
    ("primary_link",   (Open,     Open,     Open),      30.0),
    ("secondary",      (Open,     Open,     Open),      50.0),
    ("secondary_link", (Open,     Open,     Open),      30.0),
    ("tertiary",       (Open,     Open,     Open),      40.0),
    ("tertiary_link",  (Open,     Open,     Open),      25.0),
    ("unclassified",   (Open,     Open,     Open),      30.0),
    ("residential",    (Open,     Open,     Open),      25.0),
    ("road",           (Open,     Open,     Open),      25.0),
    ("service",        (Open,     Open,     Open),      15.0),
    ("living_street",  (Open,     Open,     Open),      10.0),
    ("track",          (IfTagged, Open,     Open),      10.0),
    ("path",           (IfTagged, Open,     Open),      10.0),
    ("cycleway",       (IfTagged, Open,     Open),      10.0),
    ("footway",        (IfTagged, Pushed,   Open),      10.0),
    ("pedestrian",     (IfTagged, Pushed,   Open),      10.0),
    ("busway",         (IfTagged, IfTagged, IfTagged),  10.0),
    ("bridleway",      (Closed,   IfTagged, IfTagged),   0.0),
    ("platform",       (Closed,   Pushed,   Open),       0.0),
    ("corridor",       (Closed,   Pushed,   Open),       0.0),
    ("steps",          (Closed,   Pushed,   Open),       0.0),
    ("elevator",       (Closed,   Pushed,   Open),       0.0),
];

/// Ways with no `highway` tag that count as `highway=platform`.
pub(super) const PLATFORMS: &[(&str, &str)] =
    &[("man_made", "pier"), ("railway", "platform"), ("public_transport", "platform")];

/// Tags that narrow what a way's class allows.
#[rustfmt::skip]
pub(super) const NARROWING_TAGS: &[(&str, &str, ByMode<Use>)] = &[
    //                                           car       bike      foot
    ("motorroad",  "yes",                       (Open,     IfTagged, IfTagged)),
    ("service",    "emergency_access",          (IfTagged, Open,     Open)),
    // A square's outline is no carriageway, and would let cars slip round the one-way streets that cross it.
    ("area",       "yes",                       (Closed,   Open,     Open)),
    ("impassable", "yes",                       (Closed,   Closed,   Closed)),
    ("status",     "impassable",                (Closed,   Closed,   Closed)),
    // Smoothness speaks only of wheels.
    ("smoothness", "impassable",                (Closed,   Closed,   Open)),
    ("sac_scale",  "mountain_hiking",           (Open,     Pushed,   Open)),
    ("sac_scale",  "demanding_mountain_hiking", (Closed,   IfTagged, Open)),
    // From here on a walker needs hands and alpine experience, whatever the law allows.
    ("sac_scale",  "alpine_hiking",             (Closed,   Closed,   Closed)),
    ("sac_scale",  "demanding_alpine_hiking",   (Closed,   Closed,   Closed)),
    ("sac_scale",  "difficult_alpine_hiking",   (Closed,   Closed,   Closed)),
];

/// The names of each mode in access, `oneway` and `restriction` keys, most specific first.
pub(super) const MODE_NAMES: ByMode<&[&str]> =
    (&["motorcar", "motor_vehicle", "vehicle"], &["bicycle", "vehicle"], &["foot"]);

/// The values of access tags. Any other says nothing.
#[rustfmt::skip]
pub(super) const PERMISSIONS: &[(Permission, &[&str])] = &[
    (Yes,         &["yes", "designated", "permissive", "official", "public", "dismount", "discouraged", "use_sidepath"]),
    (Destination, &["destination", "customers"]),
    (No,          &["no", "private", "permit", "residents", "restricted", "military", "emergency", "emergency_vehicle"]),
    (No,          &["agricultural", "forestry", "delivery", "psv", "bus", "minibus", "taxi", "share_taxi"]),
];

/// Whom a `barrier` with no access tags stops. Any other, such as a gate, stops nobody unless it is locked.
#[rustfmt::skip]
pub(super) const BARRIERS: &[(ByMode<bool>, &[&str])] = &[
    // car  bike   foot
    ((true, true,  true),  &["wall", "fence", "hedge", "retaining_wall", "city_wall"]),
    ((true, true,  false), &["stile", "turnstile", "full-height_turnstile", "kissing_gate"]),
    ((true, false, false), &["bollard", "block", "chain", "rope", "planter", "log", "debris", "ditch", "kerb"]),
    ((true, false, false), &["cycle_barrier", "motorcycle_barrier", "horse_stile", "wicket_gate"]),
    ((true, false, false), &["jersey_barrier", "guard_rail", "bus_trap", "sump_buster", "tank_trap"]),
];

/// The `kerb` values that a car can cross.
pub(super) const LOW_KERBS: &[&str] = &["lowered", "flush", "rolled", "no"];

/// The `ferry` values of a boat that takes no cars.
pub(super) const SMALL_FERRIES: &[&str] = &["footway", "path", "pedestrian", "cycleway"];

/// The highest speeds of a car and of a bicycle on a bad surface.
#[rustfmt::skip]
pub(super) const SURFACES: &[(&str, &[&str], f32, f32)] = &[
    //                                                                      car   bike
    ("surface",    &["compacted", "fine_gravel"],                           80.0, 15.0),
    ("surface",    &["paving_stones", "bricks", "metal"],                   60.0, 15.0),
    ("surface",    &["sett", "wood", "unpaved", "gravel"],                  40.0, 12.0),
    ("surface",    &["ground", "dirt", "grass", "grass_paver"],             40.0, 10.0),
    ("surface",    &["pebblestone"],                                        40.0,  8.0),
    ("surface",    &["cobblestone", "unhewn_cobblestone", "clay", "snow"],  30.0,  8.0),
    ("surface",    &["earth"],                                              20.0, 10.0),
    ("surface",    &["sand", "rock", "rocky", "stone", "ice"],              20.0,  5.0),
    ("surface",    &["mud"],                                                10.0,  5.0),
    ("tracktype",  &["grade1"],                                             60.0, 15.0),
    ("tracktype",  &["grade2"],                                             40.0, 12.0),
    ("tracktype",  &["grade3"],                                             30.0, 10.0),
    ("tracktype",  &["grade4"],                                             25.0,  8.0),
    ("tracktype",  &["grade5"],                                             20.0,  6.0),
    ("smoothness", &["intermediate"],                                       80.0, 15.0),
    ("smoothness", &["bad"],                                                40.0, 12.0),
    ("smoothness", &["very_bad"],                                           20.0,  8.0),
    ("smoothness", &["horrible"],                                           10.0,  5.0),
    ("smoothness", &["very_horrible"],                                       5.0,  4.0),
];

/// Where a way with no `maxspeed` may name its zone, best first.
pub(super) const ZONE_KEYS: &[&str] = &["zone:maxspeed", "maxspeed:type", "source:maxspeed", "zone:traffic"];

pub(super) const MPH: f32 = 1.609_344;

/// Countries whose numbered zones, such as `GB:zone20`, are in miles an hour.
pub(super) const MPH_COUNTRIES: &[&str] = &["GB", "UK", "US"];

/// The limit in each kind of zone, and the countries or regions that have another.
#[rustfmt::skip]
pub(super) const ZONES: &[(&str, f32, &[CountryLimit])] = &[
    ("walk",           7.0,       &[]),
    ("living_street",  7.0,       &[(20.0, &["BE", "BY", "CH", "CZ", "FR", "LV", "PL", "RU", "UA"])]),
    ("bicycle_road",   30.0,      &[]),
    ("cyclestreet",    30.0,      &[]),
    ("urban",          50.0,      &[(30.0, &["BE-BRU"]), (40.0, &["AR", "PH"]), (60.0, &["BY", "RU", "ZA"]),
                                    (30.0 * MPH, &["GB", "UK"])]),
    ("rural",          90.0,      &[(70.0, &["BE-BRU", "BE-VLG", "SE"]),
                                    (80.0, &["CA-ON", "CH", "DK", "FI", "FR", "NL", "NO", "PH"]),
                                    (100.0, &["AT", "DE", "ZA"]), (110.0, &["AR"]), (60.0 * MPH, &["GB", "UK"])]),
    ("trunk",          110.0,     &[(90.0, &["ES"]), (100.0, &["AT", "CH", "NL", "RO"])]),
    ("expressway",     110.0,     &[(120.0, &["PL"])]),
    ("motorway",       130.0,     &[(100.0, &["PH"]), (110.0, &["BY", "NO", "RU", "SE"]),
                                    (120.0, &["BE", "CH", "ES", "FI", "PT", "ZA"]), (140.0, &["BG", "PL"]),
                                    (70.0 * MPH, &["GB", "UK"])]),
    ("nsl_restricted", 30.0 * MPH, &[]),
    ("nsl_single",     60.0 * MPH, &[]),
    ("nsl_dual",       70.0 * MPH, &[]),
];

/// A limit, and the ISO 3166 codes of where it holds.
type CountryLimit = (f32, &'static [&'static str]);
