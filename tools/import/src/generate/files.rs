//! Writes test data as DIMACS and CSV.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use wayside::{Location, Space};

use super::Generated;
use crate::Result;
use crate::error::printable;
use crate::output::{self, NewFile};

type Output = BufWriter<NewFile>;
type Writer = fn(&Generated, &mut Output) -> io::Result<()>;

impl Generated {
    /// The files that [`write`](Self::write) makes: `PREFIX.gr`, `PREFIX.co` if there are coordinates, and
    /// `PREFIX.places.csv`.
    pub fn paths(&self, prefix: impl AsRef<Path>) -> Vec<PathBuf> {
        let with_suffix = |suffix| {
            let mut path = prefix.as_ref().as_os_str().to_owned();
            path.push(suffix);
            PathBuf::from(path)
        };
        self.files().map(|(suffix, _)| with_suffix(suffix)).collect()
    }

    /// Writes the files. None appears before all are complete. DIMACS has no road shapes, so those are dropped.
    pub fn write(&self, prefix: impl AsRef<Path>, overwrite: bool) -> Result<()> {
        let paths = self.paths(prefix);
        paths.iter().try_for_each(|path| output::check(path, overwrite))?;
        let mut drafts = Vec::new();
        for (path, (_, write)) in paths.iter().zip(self.files()) {
            let draft = NewFile::create(path, overwrite)?;
            let mut out = BufWriter::with_capacity(1 << 20, draft);
            write(self, &mut out).and_then(|()| out.flush()).map_err(|cause| output::failure(path, cause))?;
            drafts.push(out.into_parts().0);
        }
        drafts.into_iter().try_for_each(NewFile::publish)
    }

    fn files(&self) -> impl Iterator<Item = (&'static str, Writer)> {
        let all: [(_, Writer); 3] =
            [(".gr", Self::write_arcs), (".co", Self::write_points), (".places.csv", Self::write_places)];
        all.into_iter().filter(|&(suffix, _)| suffix != ".co" || self.space != Space::Abstract)
    }

    fn write_arcs(&self, out: &mut Output) -> io::Result<()> {
        writeln!(out, "c wayside unit {}\nc wayside space {}", self.unit, self.space)?;
        if let Some(licence) = self.metadata.get("licence") {
            writeln!(out, "c wayside licence {}", printable(licence))?;
        }
        let (roads, two_way) = (self.tiling.all_roads())
            .fold((0, 0), |(all, two_way), road| (all + 1, two_way + usize::from(road.reverse_cost.is_some())));
        writeln!(out, "p sp {} {}", self.vertex_count(), roads + two_way)?;
        self.each("writing arcs", roads, self.tiling.all_roads(), |road| {
            write_arc(out, road.from, road.to, road.cost)?;
            road.reverse_cost.map_or(Ok(()), |cost| write_arc(out, road.to, road.from, cost))
        })
    }

    fn write_points(&self, out: &mut Output) -> io::Result<()> {
        writeln!(out, "p aux sp co {}", self.vertex_count())?;
        let millionths = |degrees: f64| (degrees * 1e6).round() as i64;
        self.each("writing coordinates", self.vertex_count(), self.tiling.vertices(), |(id, point)| match self.space {
            Space::Degrees => writeln!(out, "v {id} {} {}", millionths(point.lon), millionths(point.lat)),
            _ => writeln!(out, "v {id} {} {}", point.lon, point.lat),
        })
    }

    fn write_places(&self, out: &mut Output) -> io::Result<()> {
        writeln!(out, "id,from,to,offset,keywords")?;
        self.each("writing places", self.places, self.places(), |place| match place.location {
            Location::Edge { from, to, offset } => {
                writeln!(out, "{},{from},{to},{offset},{}", place.id, place.keywords.join(";"))
            }
            _ => Ok(()),
        })
    }

    fn each<T>(
        &self,
        stage: &str,
        total: usize,
        items: impl Iterator<Item = T>,
        mut write: impl FnMut(T) -> io::Result<()>,
    ) -> io::Result<()> {
        let monitor = self.monitor.stage(stage);
        for (done, item) in items.enumerate() {
            if done % (1 << 16) == 0 {
                monitor.report(done as u64, total as u64).map_err(io::Error::other)?;
            }
            write(item)?;
        }
        Ok(())
    }
}

fn write_arc(out: &mut Output, from: i64, to: i64, cost: f64) -> io::Result<()> {
    // Integers print faster.
    match cost as u32 {
        whole if f64::from(whole) == cost => writeln!(out, "a {from} {to} {whole}"),
        _ => writeln!(out, "a {from} {to} {cost}"),
    }
}
