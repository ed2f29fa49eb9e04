//! What a generated workload is made from: a kind of request, a rule for drawing words, and parameters.

use std::collections::BTreeMap;

use clap::ValueEnum;
use wayside::{Index, Info, Match, Method, Score};

use super::numbers::{figure, rounded};
use super::suites::Suite;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Op {
    Distance,
    Matrix,
    Route,
    Nearest,
    Within,
    Ranked,
    Diverse,
    /// A route with a stop for each word
    Via,
    /// Coverage by near() terms
    Cover,
    /// Coverage of the places that have the words within a radius of a vertex
    Range,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Draw {
    /// From a vertex: a popular word, and more from one place that has it (K-SPIN, G-tree)
    Popular,
    /// From a place: each word with a chance that follows its frequency (diversified search)
    Frequent,
    /// From a vertex: likewise, among words long enough to misspell (MAKR)
    Long,
    /// From a vertex: likewise, among the places around it (NPD-index)
    Local,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Parameter {
    K,
    Words,
    Frequency,
    Radius,
    Lambda,
    Alpha,
    Typos,
    Separation,
    Subtractions,
    Fragments,
    PageSize,
    Tiles,
    Places,
    PlaceWords,
    GtreeFanout,
    GtreeLeaf,
    VoronoiRho,
    VoronoiThreshold,
    SifCuts,
    MakrParts,
    NpdFragments,
}

impl Parameter {
    /// As its flag spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::K => "k",
            Self::Words => "words",
            Self::Frequency => "frequency",
            Self::Radius => "radius",
            Self::Lambda => "lambda",
            Self::Alpha => "alpha",
            Self::Typos => "typos",
            Self::Separation => "separation",
            Self::Subtractions => "subtractions",
            Self::Fragments => "fragments",
            Self::PageSize => "page-size",
            Self::Tiles => "tiles",
            Self::Places => "places",
            Self::PlaceWords => "place-words",
            Self::GtreeFanout => "gtree-fanout",
            Self::GtreeLeaf => "gtree-leaf",
            Self::VoronoiRho => "voronoi-rho",
            Self::VoronoiThreshold => "voronoi-threshold",
            Self::SifCuts => "sif-cuts",
            Self::MakrParts => "makr-parts",
            Self::NpdFragments => "npd-fragments",
        }
    }

    pub fn needs_new_file(self) -> bool {
        self == Self::PageSize || self.generates_data() || self.tuned_index().is_some()
    }

    pub fn generates_data(self) -> bool {
        matches!(self, Self::Tiles | Self::Places | Self::PlaceWords)
    }

    /// The index that it is a setting of.
    pub fn tuned_index(self) -> Option<Index> {
        match self {
            Self::GtreeFanout | Self::GtreeLeaf => Some(Index::Gtree),
            Self::VoronoiRho | Self::VoronoiThreshold => Some(Index::Kspin),
            Self::SifCuts => Some(Index::SifP),
            Self::MakrParts => Some(Index::Makr),
            Self::NpdFragments => Some(Index::Npd),
            _ => None,
        }
    }

    pub fn label(self, value: f64) -> String {
        if self == Self::Frequency { format!("{}%", figure(value * 100.0)) } else { figure(value) }
    }
}

#[derive(Clone)]
pub struct Recipe {
    pub op: Op,
    pub draw: Draw,
    pub matching: Match,
    pub score: Score,
    pub values: BTreeMap<Parameter, f64>,
}

impl Recipe {
    /// With the defaults of the op's paper.
    pub fn of(op: Op, info: &Info) -> Self {
        use Parameter::*;
        let forty_edges = rounded(40.0 * info.mean_edge_cost);
        let (draw, values): (_, &[_]) = match op {
            Op::Distance | Op::Route => (Draw::Popular, &[]),
            Op::Matrix => (Draw::Popular, &[(K, 10.0)]),
            Op::Nearest | Op::Ranked => (Draw::Popular, &[(K, 10.0), (Words, 2.0)]),
            Op::Within => (Draw::Frequent, &[(Words, 3.0)]),
            // Its paper draws three words, but few real places have three words that were drawn apart.
            Op::Diverse => (Draw::Frequent, &[(K, 10.0), (Words, 1.0), (Lambda, 0.8)]),
            Op::Via => (Draw::Long, &[(Words, 6.0), (Typos, 2.0)]),
            Op::Cover | Op::Range => (Draw::Local, &[(Words, 7.0), (Radius, forty_edges)]),
        };
        Self { op, draw, matching: Match::All, score: Score::Ratio, values: values.iter().copied().collect() }
    }

    pub fn with(mut self, parameter: Parameter, value: f64) -> Self {
        self.values.insert(parameter, value);
        self
    }

    pub fn get(&self, parameter: Parameter) -> Option<f64> {
        self.values.get(&parameter).copied()
    }

    pub fn count(&self, parameter: Parameter) -> Option<usize> {
        self.get(parameter).map(|value| value as usize)
    }

    /// Unless set, 5% of the extent for each word: the diversified search paper's 500 on a side of 10,000.
    pub fn radius(&self, info: &Info) -> f64 {
        let words = self.get(Parameter::Words).unwrap_or(1.0);
        self.get(Parameter::Radius).unwrap_or(rounded(0.05 * words * info.extent))
    }

    pub fn takes(&self, parameter: Parameter) -> bool {
        use Op::*;
        match parameter {
            Parameter::K => matches!(self.op, Matrix | Nearest | Ranked | Diverse | Via),
            Parameter::Words | Parameter::Frequency | Parameter::Typos => !matches!(self.op, Distance | Matrix | Route),
            Parameter::Radius => matches!(self.op, Nearest | Within | Diverse | Cover | Range),
            Parameter::Lambda => self.op == Diverse,
            Parameter::Alpha => self.op == Ranked && self.score == Score::Blend,
            Parameter::Separation => matches!(self.op, Distance | Route | Via),
            Parameter::Subtractions => self.op == Cover,
            Parameter::Fragments | Parameter::NpdFragments => matches!(self.op, Cover | Range),
            Parameter::PageSize | Parameter::Tiles => true,
            Parameter::Places | Parameter::PlaceWords => self.takes(Parameter::Words),
            Parameter::GtreeFanout | Parameter::GtreeLeaf => !matches!(self.op, Diverse | Via | Cover | Range),
            Parameter::VoronoiRho | Parameter::VoronoiThreshold => matches!(self.op, Nearest | Within | Ranked),
            Parameter::SifCuts => self.op == Within,
            Parameter::MakrParts => self.op == Via,
        }
    }

    /// Such as `nearest (any)`.
    pub fn name(&self) -> String {
        let op = self.op.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
        match self.op {
            Op::Nearest | Op::Within if self.matching == Match::Any => format!("{op} (any)"),
            Op::Ranked => format!("{op} ({})", self.score),
            _ => op,
        }
    }

    /// The counter that its paper plots.
    pub fn counter(&self) -> Option<&'static str> {
        match self.op {
            Op::Nearest | Op::Ranked => Some("candidates"),
            Op::Within => Some("false_hits"),
            Op::Diverse => Some("pair_distances"),
            _ => None,
        }
    }
}

/// One recipe with at most one of its parameters swept.
#[derive(Clone)]
pub struct Experiment {
    pub recipe: Recipe,
    pub sweep: Option<(Parameter, Vec<f64>)>,
    /// Those that its paper compares. Empty means all.
    pub methods: &'static [Method],
    /// Set only under `--papers`.
    pub paper: Option<Suite>,
}

impl Experiment {
    /// One workload, with nothing swept.
    pub fn single(recipe: Recipe, methods: &'static [Method]) -> Self {
        Self { recipe, sweep: None, methods, paper: None }
    }

    pub fn swept(&self) -> Option<Parameter> {
        self.sweep.as_ref().map(|(parameter, _)| *parameter)
    }

    pub fn title(&self) -> String {
        let name = self.recipe.name();
        self.sweep.as_ref().map_or(name.clone(), |(parameter, _)| format!("{name} by {}", parameter.name()))
    }

    /// The parameters that stay the same throughout.
    pub fn fixed(&self, info: &Info) -> BTreeMap<Parameter, f64> {
        let mut values = self.recipe.values.clone();
        let swept = self.swept();
        if matches!(self.recipe.op, Op::Within | Op::Diverse) && swept != Some(Parameter::Words) {
            values.insert(Parameter::Radius, self.recipe.radius(info));
        }
        values.retain(|&parameter, _| Some(parameter) != swept);
        values
    }

    /// Each swept value with its recipe.
    pub fn points(&self) -> Vec<(Option<f64>, Recipe)> {
        let Some((parameter, values)) = &self.sweep else { return vec![(None, self.recipe.clone())] };
        values.iter().map(|&value| (Some(value), self.recipe.clone().with(*parameter, value))).collect()
    }
}
