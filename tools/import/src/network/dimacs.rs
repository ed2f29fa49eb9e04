//! The format of the 9th DIMACS Challenge: arcs in a `.gr` file, and millionths of a degree in a `.co` file.
//!
//! Comments of the form `c wayside KEY VALUE` carry what the format lacks: `unit`, `space` and `licence`.

use std::collections::BTreeMap;

use wayside::{Coordinate, Road, Space, Unit, limits};
use wayside_storage::SpillVec;

use super::LoadedNetwork;
use super::edges::{Edge, EdgeKind, Edges};
use super::fields::{fields, float, integer, shown, weight};
use super::two_way::{NO_EFFECT, open_unlisted_directions};
use crate::error::or_blame;
use crate::geometry::is_on_earth;
use crate::monitor::Monitor;
use crate::settings::Settings;
use crate::spilled::{IdSet, Size, SizeCheck, Span};
use crate::text::{Lines, Text};
use crate::{Input, Result};

/// Vertices without arcs that are kept however few the others are.
const ISOLATED_VERTICES: i64 = 100_000;

pub(super) fn read(
    settings: &Settings,
    arcs: &Input,
    coordinates: Option<&Input>,
    check_size: SizeCheck,
) -> Result<LoadedNetwork> {
    let file = DimacsFile::open(settings, arcs, "p sp VERTICES ARCS")?;
    check_size(likely_size(&file, coordinates)?)?;
    let mut points = match coordinates {
        Some(input) => read_points(DimacsFile::open(settings, input, "p aux sp co VERTICES")?, file.vertices)?,
        None => SpillVec::new(),
    };
    let mut settings = settings.clone();
    settings.space = settings.space.or(file.note("space")?.filter(|_| coordinates.is_some()));
    scale_to_degrees(&mut points, settings.space);

    let unit = file.note("unit")?.unwrap_or(Unit::Weight);
    let mut loaded = LoadedNetwork::fitting(&settings, unit, points.iter().map(|&(_, point)| point));
    if let Some(licence) = file.notes.get("licence") {
        loaded.network.set_metadata("licence", licence);
    }
    let monitor = settings.monitor.stage("adding vertices");
    for (done, &(id, point)) in points.iter().enumerate() {
        monitor.step(done, points.len())?;
        or_blame(loaded.add_vertex(id, point), |cause| Err(coordinates.unwrap_or(arcs).error(cause)))?;
    }
    drop(points);
    if file.promised == 0 {
        file.for_each_arc(|_| Ok(()))?;
        return Err(arcs.error("the file has no roads"));
    }
    let declared = file.vertices;
    if settings.two_way {
        add_two_way_arcs(file, &mut loaded, &settings.monitor)?;
    } else {
        file.for_each_arc(|road| or_blame(loaded.network.add_arc(road), |cause| Err(arcs.error(cause))))?;
    }
    add_isolated_vertices(&mut loaded, declared)?;
    Ok(loaded)
}

/// What the `p` line promises, as far as files of this length can keep it. A count alone is only a claim.
fn likely_size(file: &DimacsFile, coordinates: Option<&Input>) -> Result<Size> {
    let roads = (file.promised as u64).min(file.input.length()?);
    let most_vertices = coordinates.map_or(Ok(2 * roads), Input::length)?;
    Ok(Size { vertices: (file.vertices as u64).min(most_vertices) as usize, roads: roads as usize, ..Size::default() })
}

/// An arc's opposite may come anywhere in the file, so all are read before any is added.
fn add_two_way_arcs(file: DimacsFile, loaded: &mut LoadedNetwork, monitor: &Monitor) -> Result<()> {
    let input = file.input.clone();
    let mut edges = Edges::default();
    file.for_each_arc(|Road { from, to, cost, .. }| {
        let kind = EdgeKind::TwoWay;
        edges.list.push(Edge { from, to, cost, reverse_cost: None, shape: Span::default(), line: 0, kind });
        Ok(())
    })?;
    open_unlisted_directions(&mut edges, monitor)?;
    if edges.list.iter().all(|edge| edge.reverse_cost.is_none()) {
        loaded.warnings.push(NO_EFFECT.to_owned());
    }
    let monitor = monitor.stage("adding roads");
    for (done, edge) in edges.list.iter().enumerate() {
        monitor.step(done, edges.list.len())?;
        or_blame(loaded.network.add_arc(edges.road(edge)), |cause| Err(input.error(cause)))?;
    }
    Ok(())
}

/// Whole numbers are millionths of a degree, unless they are too large for that or the map is known to be flat.
fn scale_to_degrees(points: &mut [(i64, Coordinate)], space: Option<Space>) {
    let scaled = |point: Coordinate| Coordinate::new(point.lat / 1e6, point.lon / 1e6);
    let are_integers = points.iter().all(|(_, point)| point.lat.fract() == 0.0 && point.lon.fract() == 0.0);
    let is_plane = match space {
        Some(space) => space == Space::Plane,
        None => !points.iter().all(|&(_, point)| is_on_earth(scaled(point))),
    };
    if are_integers && !is_plane {
        for (_, point) in points {
            *point = scaled(*point);
        }
    }
}

/// Adds the vertices that the `p` line declares and no arc touches.
///
/// A network without coordinates knows a vertex only as the end of a road, so each gets a loop that costs nothing.
fn add_isolated_vertices(loaded: &mut LoadedNetwork, declared: i64) -> Result<()> {
    let known = loaded.network.vertices().len() as i64;
    let isolated = declared - known;
    if loaded.space != Space::Abstract || isolated <= 0 {
        return Ok(());
    }
    // The count is only a claim, and one short line could claim a billion.
    if isolated > known.max(ISOLATED_VERTICES) {
        loaded.warnings.push(format!("left out the {isolated} declared vertices that have no arcs"));
        return Ok(());
    }
    let ids: IdSet = loaded.network.vertices().map(|(id, _)| id).collect();
    let first = if ids.has(0) { 0 } else { 1 };
    for id in (first..first + declared).filter(|&id| !ids.has(id)) {
        loaded.network.add_arc(Road::two_way(id, id, 0.0))?;
    }
    Ok(())
}

fn read_points(file: DimacsFile, vertices: i64) -> Result<SpillVec<(i64, Coordinate)>> {
    if file.vertices != vertices {
        let message = format!("this has {} vertices and the file of arcs has {vertices}", file.vertices);
        return Err(file.lines.error(message));
    }
    let mut points = SpillVec::new();
    let parse = |lines: &Lines| {
        let [id, x, y] = fields(lines, 1, "v ID X Y")?;
        Ok((vertex(lines, id, vertices)?, Coordinate::new(float(lines, y)?, float(lines, x)?)))
    };
    file.for_each_record(b"v", parse, |point| {
        points.push(point);
        Ok(())
    })?;
    Ok(points)
}

/// Either file, read past its `p` line.
struct DimacsFile {
    input: Input,
    lines: Lines,
    notes: BTreeMap<String, String>,
    vertices: i64,
    promised: i64,
}

impl DimacsFile {
    fn open(settings: &Settings, input: &Input, form: &str) -> Result<Self> {
        let monitor = settings.monitor.stage(format!("reading {}", input.file_name()));
        let mut lines = Text::declared(input, None)?.lines(&monitor)?;
        let mut notes = BTreeMap::new();
        while lines.advance()? && is_comment(&lines) {
            let line = String::from_utf8_lossy(lines.bytes());
            if let Some((key, value)) = line.strip_prefix("c wayside ").and_then(|note| note.split_once(' ')) {
                notes.insert(key.to_owned(), value.trim().to_owned());
            }
        }
        if lines.words().next() != Some(b"p") {
            return Err(lines.error(format!("a DIMACS file starts with \"{form}\", not {}", shown(lines.bytes()))));
        }
        let [vertices, records] = if form.contains("aux") {
            fields::<1>(&lines, 4, form).map(|[count]| [count, count])?
        } else {
            fields(&lines, 2, form)?
        };
        let vertices = integer(&lines, vertices)?;
        let promised = integer(&lines, records)?;
        for (count, what, limit) in [(vertices, "vertices", limits::VERTICES), (promised, "arcs", limits::ROADS)] {
            if !(0..=limit as i64).contains(&count) {
                return Err(lines.error(format!("the number of {what} ({count}) is past the limit of {limit}")));
            }
        }
        Ok(Self { input: input.clone(), lines, notes, vertices, promised })
    }

    fn note<T: std::str::FromStr<Err = wayside::Error>>(&self, key: &str) -> Result<Option<T>> {
        self.notes.get(key).map(|value| value.parse().map_err(|cause| self.input.error(cause))).transpose()
    }

    /// Parses the lines of data on every core, and checks that they are all there.
    fn for_each_record<T: Send>(
        self,
        letter: &[u8],
        parse: impl Fn(&Lines) -> Result<T> + Sync,
        mut take: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        let Self { input, lines, promised, .. } = self;
        let parse_line = |lines: &Lines| {
            if lines.words().next() == Some(letter) {
                // A line too many is reported as that, whatever else is wrong with it.
                return Ok(Some(parse(lines).map_err(Box::new)));
            }
            if is_comment(lines) {
                return Ok(None);
            }
            let found = shown(lines.bytes());
            Err(lines.error(format!("expected a line that starts with {}, not {found}", shown(letter))))
        };
        let mut found = 0;
        lines.for_each(parse_line, |line, record| {
            found += 1;
            if found > promised {
                return Err(input.error_at(line, format!("the \"p\" line promises only {promised} lines")));
            }
            take(record.map_err(|cause| *cause)?)
        })?;
        if found < promised {
            return Err(input.error(format!("the file is truncated: it has {found} of {promised} lines")));
        }
        Ok(())
    }

    fn for_each_arc(self, mut take: impl FnMut(Road) -> Result<()> + Send) -> Result<()> {
        let vertices = self.vertices;
        let parse = |lines: &Lines| {
            let [from, to, cost] = fields(lines, 1, "a FROM TO WEIGHT")?;
            Ok((vertex(lines, from, vertices)?, vertex(lines, to, vertices)?, weight(lines, cost)?))
        };
        self.for_each_record(b"a", parse, |(from, to, cost)| take(Road::one_way(from, to, cost)))
    }
}

/// The format counts from 1, but some converters count from 0.
fn vertex(lines: &Lines, field: &[u8], declared: i64) -> Result<i64> {
    let id = integer(lines, field)?;
    if !(0..=declared).contains(&id) {
        return Err(lines.error(format!("vertex {id} is not among the {declared} of the \"p\" line")));
    }
    Ok(id)
}

fn is_comment(lines: &Lines) -> bool {
    lines.words().next().is_none_or(|word| word.starts_with(b"c") || word.starts_with(b"#"))
}
