use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use wayside_index::grid::Grid;
use wayside_index::network::{GivenNetwork, GivenRoad, GivenTurn};
use wayside_index::{Footprint, NumberTable};
use wayside_storage::{Budget, BudgetGuard, SpillVec};

use crate::api::setters::setters;
use crate::api::{BuildOptions, Coordinate, Error, Result, Space, Unit, limits};

/// A road between two vertices, to add to a [`Network`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Road {
    /// The id of one end.
    pub from: i64,
    /// The id of the other end, which may be the same.
    pub to: i64,
    /// The cost of travel from `from` to `to`.
    pub cost: f64,
    /// The cost of travel the other way, if that is allowed.
    pub reverse_cost: Option<f64>,
    /// The points between the ends, in order from `from`.
    pub shape: Vec<Coordinate>,
    /// Whether coordinates pass over it for an ordinary road at most 200 m farther away, as suits tunnels and ferries.
    pub last_resort: bool,
    /// The same, except that a query's point within 15 m of it, and nearer to it than to any other road, is on it.
    pub motorway: bool,
    /// Whether it may only begin or end a trip, and is never driven through.
    pub destination_only: bool,
}

impl Road {
    /// A straight road that may be travelled only from `from` to `to`.
    pub fn one_way(from: i64, to: i64, cost: f64) -> Self {
        Self {
            from,
            to,
            cost,
            reverse_cost: None,
            shape: Vec::new(),
            last_resort: false,
            motorway: false,
            destination_only: false,
        }
    }

    /// A straight road that costs the same both ways.
    pub fn two_way(from: i64, to: i64, cost: f64) -> Self {
        Self::one_way(from, to, cost).reverse_cost(cost)
    }

    setters! {
        reverse_cost: some f64,
        shape: list Coordinate,
        last_resort: bool,
        motorway: bool,
        destination_only: bool,
    }
}

/// A run of roads that no trip may follow from start to end, for [`Network::forbid_turn`].
///
/// A trip starts afresh at its origin and at each stop, so one that starts part of the way along is not bound by it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ForbiddenTurn {
    /// Three or more vertex ids, each joined to the next by a road. `[1, 2, 1]` forbids turning round at 2.
    pub path: Vec<i64>,
    /// Which road each step takes, by its index in [`Network::roads`]. If empty, any of several parallel roads counts.
    pub roads: Vec<usize>,
}

impl ForbiddenTurn {
    /// Forbids passing these vertices in this order, by any roads.
    pub fn new(path: impl IntoIterator<Item = i64>) -> Self {
        Self { path: path.into_iter().collect(), roads: Vec::new() }
    }

    setters! {
        roads: list usize,
    }
}

/// Vertices and roads, gathered in any order, for a [`Builder`](crate::Builder).
///
/// Costs are stored as whole numbers of a decimal step, the coarsest that keeps every given digit. Where the longest
/// trip would then pass 2³² steps, fractions are rounded to the finest step that fits.
#[derive(Clone, Debug)]
pub struct Network {
    unit: Unit,
    space: Space,
    metadata: BTreeMap<String, String>,
    /// Its own, if it was made [with one](Self::with_budget).
    pub(crate) budget: Option<Budget>,
    /// Those of the ids that do not count up from the first.
    numbers: NumberTable,
    ids: SpillVec<i64>,
    /// `UNPLACED` until the vertex is added.
    coordinates: SpillVec<Coordinate>,
    roads: SpillVec<GivenRoad>,
    shapes: SpillVec<Coordinate>,
    forbidden_turns: Vec<ForbiddenTurn>,
}

const UNPLACED: Coordinate = Coordinate::new(f64::NAN, f64::NAN);

impl Network {
    /// An empty network, which is held in memory.
    pub fn new(unit: Unit, space: Space) -> Self {
        Self {
            unit,
            space,
            metadata: BTreeMap::new(),
            budget: None,
            numbers: NumberTable::default(),
            ids: SpillVec::new(),
            coordinates: SpillVec::new(),
            roads: SpillVec::new(),
            shapes: SpillVec::new(),
            forbidden_turns: Vec::new(),
        }
    }

    /// An empty network that keeps to the [`memory`](field@BuildOptions::memory) and `temp_dir` of `options`, and so
    /// may be larger than memory. The builder that it is given to shares that budget.
    pub fn with_budget(unit: Unit, space: Space, options: &BuildOptions) -> Result<Self> {
        Ok(Self { budget: Some(options.budget()?), ..Self::new(unit, space) })
    }

    /// Stores a note for [`Info::metadata`](crate::Info::metadata). `licence` is shown wherever the data is drawn.
    pub fn set_metadata(&mut self, key: impl Into<String>, value: impl Into<String>) {
        self.metadata.insert(key.into(), value.into());
    }

    /// Says where a vertex is. Unless the space is abstract, every end of a road needs this, before or after the road.
    ///
    /// Giving one vertex two different coordinates is an error.
    pub fn add_vertex(&mut self, id: i64, coordinate: Coordinate) -> Result<()> {
        self.space.check(coordinate).map_err(|cause| Error::invalid_input(format!("vertex {id}: {cause}")))?;
        let _within = self.enter_budget()?;
        let number = self.number(id)? as usize;
        let known = self.coordinates[number];
        if !known.lat.is_nan() && known != coordinate {
            return Err(Error::invalid_input(format!("vertex {id} is given both at {known} and at {coordinate}")));
        }
        self.coordinates[number] = coordinate;
        Ok(())
    }

    /// Adds a road. Parallel roads, loops and zero costs are all kept.
    pub fn add_road(&mut self, road: Road) -> Result<()> {
        self.add(road, false)
    }

    /// Adds one direction of a road, as files of arcs list them.
    ///
    /// A one-way road added here is joined with an opposite one of the same shape into a two-way road, equal costs
    /// first, so that a place on it can be reached from both ends.
    pub fn add_arc(&mut self, road: Road) -> Result<()> {
        let is_arc = road.reverse_cost.is_none();
        self.add(road, is_arc)
    }

    /// Forbids a turn, before or after its roads are added. A step that no road makes is an error from
    /// [`Builder::new`](crate::Builder::new).
    pub fn forbid_turn(&mut self, turn: ForbiddenTurn) -> Result<()> {
        let ForbiddenTurn { path, roads } = &turn;
        Error::check_limit("the number of vertices in a forbidden turn", path.len(), limits::TURN_VERTICES)?;
        if path.len() < 3 {
            return Err(Error::invalid_input(format!("a forbidden turn needs three or more vertices, not {path:?}")));
        }
        if !roads.is_empty() && roads.len() != path.len() - 1 {
            return Err(Error::invalid_input(format!("the forbidden turn {path:?} needs one road for each step")));
        }
        self.forbidden_turns.push(turn);
        Ok(())
    }

    /// What [`forbid_turn`](Self::forbid_turn) was given.
    pub fn forbidden_turns(&self) -> &[ForbiddenTurn] {
        &self.forbidden_turns
    }

    /// What its costs measure.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// What its coordinates are.
    pub fn space(&self) -> Space {
        self.space
    }

    /// What [`set_metadata`](Self::set_metadata) stored.
    pub fn metadata(&self) -> &BTreeMap<String, String> {
        &self.metadata
    }

    /// Each vertex's id, and its coordinate if it has been given one.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = (i64, Option<Coordinate>)> {
        self.ids.iter().zip(&self.coordinates).map(|(&id, &point)| (id, (!point.lat.is_nan()).then_some(point)))
    }

    /// The roads and arcs, as they were added.
    pub fn roads(&self) -> impl ExactSizeIterator<Item = Road> {
        self.roads.iter().map(|road| Road {
            from: self.ids[road.from as usize],
            to: self.ids[road.to as usize],
            cost: road.cost,
            reverse_cost: road.reverse_cost.is_finite().then_some(road.reverse_cost),
            shape: self.shapes[road.shape_start as usize..][..road.shape_len as usize].to_vec(),
            last_resort: road.last_resort,
            motorway: road.motorway,
            destination_only: road.destination_only,
        })
    }

    pub(crate) fn footprint(&self) -> Footprint {
        let turn_steps: usize = self.forbidden_turns.iter().map(|turn| turn.path.len() - 1).sum();
        let destination_only = self.roads.iter().filter(|road| road.destination_only).count();
        Footprint {
            vertices: self.ids.len() as u64,
            roads: self.roads.len() as u64,
            turn_rules: (turn_steps + destination_only) as u64,
            ..Footprint::default()
        }
    }

    /// Checks that it is whole, and puts its coordinates on a grid.
    pub(crate) fn into_given(self) -> Result<GivenNetwork> {
        if self.roads.is_empty() {
            return Err(Error::invalid_input("the network has no roads"));
        }
        if let Some((id, _)) = self.vertices().find(|(_, point)| point.is_none() && self.space != Space::Abstract) {
            return Err(Error::invalid_input(format!("vertex {id} is the end of a road but has no coordinates")));
        }
        let turns = self.given_turns()?;
        let grid = match self.space {
            Space::Degrees => Grid::Degrees,
            Space::Abstract => Grid::Abstract,
            Space::Plane => {
                let values =
                    |axis: usize| self.coordinates.iter().chain(&self.shapes).map(move |point| point.xy()[axis]);
                let low = [0, 1].map(|axis| values(axis).fold(f64::INFINITY, f64::min));
                Grid::plane([low, [0, 1].map(|axis| values(axis).fold(f64::NEG_INFINITY, f64::max))])
            }
        };
        let store = |points: &[Coordinate]| points.iter().map(|point| grid.store(point.xy())).collect();
        let points = if grid == Grid::Abstract { SpillVec::new() } else { store(&self.coordinates) };
        Ok(GivenNetwork { grid, points, shapes: store(&self.shapes), ids: self.ids, roads: self.roads, turns })
    }

    /// Checks that a road makes each step of each forbidden turn, in either direction.
    fn given_turns(&self) -> Result<Vec<GivenTurn>> {
        let unordered = |a: i64, b: i64| (a.min(b), a.max(b));
        let ends = |road: &GivenRoad| unordered(self.ids[road.from as usize], self.ids[road.to as usize]);
        let steps = self.forbidden_turns.iter().flat_map(|turn| turn.path.windows(2));
        let mut roadless: FxHashSet<_> = steps.map(|step| unordered(step[0], step[1])).collect();
        if !roadless.is_empty() {
            for road in &self.roads {
                roadless.remove(&ends(road));
            }
        }
        let mut turns = Vec::new();
        for ForbiddenTurn { path, roads } in &self.forbidden_turns {
            for (step, pair) in path.windows(2).enumerate() {
                let (from, to) = (pair[0], pair[1]);
                let fault = match roads.get(step) {
                    Some(&road) if self.roads.get(road).map(ends) != Some(unordered(from, to)) => {
                        format!("road {road} does not join")
                    }
                    None if roadless.contains(&unordered(from, to)) => "no road joins".to_owned(),
                    _ => continue,
                };
                return Err(Error::invalid_input(format!("the forbidden turn {path:?}: {fault} {from} and {to}")));
            }
            let vertices = path.iter().map(|id| self.find(*id).expect("a road ends there")).collect();
            turns.push(GivenTurn { vertices, roads: roads.iter().map(|&road| road as u32).collect() });
        }
        Ok(turns)
    }

    fn add(&mut self, road: Road, is_arc: bool) -> Result<()> {
        let fault = |cause: String| Error::invalid_input(format!("road from {} to {}: {cause}", road.from, road.to));
        for cost in [Some(road.cost), road.reverse_cost].into_iter().flatten() {
            if !cost.is_finite() || cost < 0.0 {
                return Err(fault(format!("a weight must be finite and at least 0, not {cost}")));
            }
        }
        for &point in &road.shape {
            self.space.check(point).map_err(&fault)?;
        }
        Error::check_limit("the number of roads", self.roads.len() + 1, limits::ROADS)?;
        Error::check_limit("the number of shape points", self.shapes.len() + road.shape.len(), u32::MAX as usize)?;
        let _within = self.enter_budget()?;
        let (from, to) = (self.number(road.from)?, self.number(road.to)?);
        self.roads.push(GivenRoad {
            from,
            to,
            cost: road.cost,
            reverse_cost: road.reverse_cost.unwrap_or(f64::INFINITY),
            shape_start: self.shapes.len() as u32,
            shape_len: road.shape.len() as u32,
            given_numbers: [self.roads.len() as u32; 2],
            last_resort: road.last_resort,
            motorway: road.motorway,
            destination_only: road.destination_only,
            is_arc,
            is_reversed: false,
        });
        self.shapes.extend_from_slice(&road.shape);
        Ok(())
    }

    pub(crate) fn number(&mut self, id: i64) -> Result<u32> {
        if let Some(number) = self.find(id) {
            return Ok(number);
        }
        Error::check_limit("the number of vertices", self.ids.len() + 1, limits::VERTICES)?;
        let number = self.ids.len() as u32;
        self.ids.push(id);
        self.coordinates.push(UNPLACED);
        if self.number_by_counting(id).is_none() {
            self.numbers.insert(id, number);
        }
        Ok(number)
    }

    fn find(&self, id: i64) -> Option<u32> {
        self.number_by_counting(id).or_else(|| self.numbers.find(id, |number| self.ids[number as usize] == id))
    }

    /// Most graph files list their vertices with ids that count up, and those need no table.
    fn number_by_counting(&self, id: i64) -> Option<u32> {
        let number = u32::try_from(id.checked_sub(*self.ids.first()?)?).ok()?;
        (self.ids.get(number as usize) == Some(&id)).then_some(number)
    }

    /// Puts the thread under the network's budget, and fails if the temporary folder has filled up.
    fn enter_budget(&self) -> Result<Option<BudgetGuard>> {
        let within = self.budget.as_ref().map(Budget::enter);
        Budget::check_current()?;
        Ok(within)
    }
}

impl Space {
    pub(crate) fn of(grid: Grid) -> Self {
        match grid {
            Grid::Degrees => Self::Degrees,
            Grid::Plane { .. } => Self::Plane,
            Grid::Abstract => Self::Abstract,
        }
    }

    /// Says what is wrong with a coordinate that cannot lie in this space.
    pub(crate) fn check(self, point: Coordinate) -> Result<(), String> {
        match self {
            Self::Abstract => Err("the network has no coordinates".to_owned()),
            _ if !(point.lat.is_finite() && point.lon.is_finite()) => {
                Err(format!("{point} is not a finite coordinate"))
            }
            Self::Plane if point.lat.abs().max(point.lon.abs()) > 1e15 => Err(format!("{point} is outside ±1e15")),
            Self::Degrees if point.lat.abs() > 90.0 || point.lon.abs() > 180.0 => {
                Err(format!("{point} is outside latitude ±90 and longitude ±180"))
            }
            _ => Ok(()),
        }
    }
}
