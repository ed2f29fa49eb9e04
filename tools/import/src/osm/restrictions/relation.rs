//! What a restriction's tags and members say, for one mode.

use crate::osm::Profile;
use crate::osm::element::{Element, Kind};
use crate::tags::Tags;

/// The older way to say that a restriction holds only at some times.
const TIME_KEYS: [&str; 8] =
    ["day_on", "day_off", "hour_on", "hour_off", "date_on", "date_off", "time", "opening_hours"];

/// Why a restriction is not applied. [`TurnCounts`](crate::TurnCounts) explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LeftOut {
    Conditional,
    Incomplete,
    Ambiguous,
    OtherVehicles,
    ClosedRoads,
}

/// The turn that a sign shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    Left,
    Right,
    Straight,
    UTurn,
    /// `no_entry` and `no_exit`, which hold whichever way one turns.
    Any,
}

#[derive(Clone, Copy)]
pub(super) enum Via<Ways> {
    Node(i64),
    /// In no particular order.
    Ways(Ways),
}

#[derive(Clone, Copy)]
pub(super) struct Rule<Ways> {
    /// Whether the turn is the only one allowed, and not a forbidden one.
    pub is_only: bool,
    pub sign: Sign,
    pub from: Ways,
    pub via: Via<Ways>,
    pub to: Ways,
}

/// `Ways` is a list of ids, or says where one is stored.
#[derive(Clone, Copy)]
pub(in crate::osm) struct Restriction<Ways> {
    pub id: i64,
    pub version: u32,
    pub member_count: usize,
    pub(super) rule: Result<Rule<Ways>, LeftOut>,
}

impl Restriction<Vec<i64>> {
    /// `None` if the relation is no restriction. Walkers obey none.
    pub fn of(relation: &Element, profile: Profile) -> Option<Self> {
        let is_restriction = relation.tags.get("type").is_some_and(|kind| kind.starts_with("restriction"));
        if !is_restriction || profile == Profile::Foot {
            return None;
        }
        let rule = Rule::read(relation, profile);
        Some(Self { id: relation.id, version: relation.version, member_count: relation.members.len(), rule })
    }
}

impl<Ways> Restriction<Ways> {
    /// The same with its lists in another form.
    pub fn map<Other>(&self, mut convert: impl FnMut(&Ways) -> Other) -> Restriction<Other> {
        let rule = self.rule.as_ref().map_err(|&reason| reason).map(|rule| Rule {
            is_only: rule.is_only,
            sign: rule.sign,
            from: convert(&rule.from),
            via: match &rule.via {
                Via::Node(node) => Via::Node(*node),
                Via::Ways(ways) => Via::Ways(convert(ways)),
            },
            to: convert(&rule.to),
        });
        Restriction { id: self.id, version: self.version, member_count: self.member_count, rule }
    }
}

impl Restriction<&[i64]> {
    /// The ways that it needs.
    pub fn ways(&self) -> Vec<i64> {
        let Ok(rule) = &self.rule else { return Vec::new() };
        [rule.from, rule.via_ways(), rule.to].concat()
    }
}

impl Rule<Vec<i64>> {
    fn read(relation: &Element, profile: Profile) -> Result<Self, LeftOut> {
        let (is_only, sign) = match value_for(profile, relation.tags)? {
            "no_left_turn" => (false, Sign::Left),
            "no_right_turn" => (false, Sign::Right),
            "no_straight_on" => (false, Sign::Straight),
            "no_u_turn" => (false, Sign::UTurn),
            "only_left_turn" => (true, Sign::Left),
            "only_right_turn" => (true, Sign::Right),
            "only_straight_on" => (true, Sign::Straight),
            "only_u_turn" => (true, Sign::UTurn),
            // The last two let cyclists pass a red light.
            "none" | "give_way" | "stop" => return Err(LeftOut::OtherVehicles),
            other if other.contains('@') || other.ends_with("_on_red") => return Err(LeftOut::Conditional),
            other if other.starts_with("no_") => (false, Sign::Any),
            other if other.starts_with("only_") => (true, Sign::Any),
            _ => return Err(LeftOut::Incomplete),
        };
        let members = |kind: Kind, role: &str| {
            let fitting = relation.members.iter().filter(|member| member.kind == kind && member.role == role);
            let mut ids: Vec<_> = fitting.map(|member| member.id).collect();
            ids.sort_unstable();
            ids.dedup();
            ids
        };
        let from = members(Kind::Way, "from");
        let to = members(Kind::Way, "to");
        let via_ways = members(Kind::Way, "via");
        let via = match members(Kind::Node, "via")[..] {
            _ if !via_ways.is_empty() => Via::Ways(via_ways),
            [node] => Via::Node(node),
            _ => return Err(LeftOut::Incomplete),
        };
        if from.is_empty() || to.is_empty() {
            return Err(LeftOut::Incomplete);
        }
        Ok(Self { is_only, sign, from, via, to })
    }
}

impl Rule<&[i64]> {
    pub fn via_ways(&self) -> &[i64] {
        match &self.via {
            Via::Node(_) => &[],
            Via::Ways(ways) => ways,
        }
    }
}

/// The value, such as `no_left_turn`, that binds this mode at all times.
fn value_for<'a>(profile: Profile, tags: Tags<'a>) -> Result<&'a str, LeftOut> {
    let modes = profile.mode_names();
    let mut exceptions = tags.get("except").unwrap_or_default().split([';', ',']);
    if exceptions.any(|mode| modes.contains(&mode.trim())) {
        return Err(LeftOut::OtherVehicles);
    }
    let mut keys: Vec<_> = modes.iter().map(|mode| format!("restriction:{mode}")).collect();
    // `type=restriction:hgv` limits the plain key to that mode.
    let typed_mode = tags.get("type").and_then(|kind| kind.strip_prefix("restriction:"));
    if typed_mode == Some("conditional") {
        return Err(LeftOut::Conditional);
    }
    if typed_mode.is_none_or(|mode| modes.contains(&mode)) {
        keys.push("restriction".to_owned());
    }
    let value = keys.iter().find_map(|key| tags.get(key)).map(str::trim);
    let condition = keys.iter().find_map(|key| tags.subkey(key, "conditional"));
    match (value, condition) {
        (None, Some(_)) => Err(LeftOut::Conditional),
        // Mappers repeat a conditional value under the plain key. Another value, such as `none`, is an exception to it.
        (Some(value), Some(condition)) if condition.starts_with(value) => Err(LeftOut::Conditional),
        (Some(_), _) if tags.first(&TIME_KEYS).is_some() => Err(LeftOut::Conditional),
        (Some(value), _) => Ok(value),
        (None, None) if tags.0.iter().any(|(key, _)| key.starts_with("restriction")) => Err(LeftOut::OtherVehicles),
        (None, None) => Err(LeftOut::Incomplete),
    }
}
