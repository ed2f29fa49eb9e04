//! Stored coordinates, and the geometry of lines through them.
//!
//! Degrees are lifted onto a sphere in three dimensions, where no latitude and no meridian is special.

use bytemuck::{Pod, Zeroable};

pub(crate) const EARTH_RADIUS: f64 = 6_371_008.8;
pub(crate) const STEPS_PER_DEGREE: f64 = 1e7;

/// Longitude and latitude, or x and y.
pub type Xy = [f64; 2];
pub type Xyz = [f64; 3];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub struct GridPoint(pub [i32; 2]);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grid {
    Degrees,
    Plane {
        origin: Xy,
        steps_per_unit: f64,
    },
    /// The network has no coordinates. Its points are a made-up layout that only orders vertices.
    Abstract,
}

impl Grid {
    /// The finest decimal grid on which the box between two corners fits with room around it.
    pub fn plane([low, high]: [Xy; 2]) -> Self {
        let half_width = (high[0] / 2.0 - low[0] / 2.0).max(high[1] / 2.0 - low[1] / 2.0);
        let steps_per_unit = 10_f64.powi((1e9 / (half_width + 1.0)).log10().floor().min(7.0) as i32);
        let centre = |axis: usize| ((low[axis] / 2.0 + high[axis] / 2.0) * steps_per_unit).round();
        Self::Plane { origin: [centre(0), centre(1)], steps_per_unit }
    }

    fn origin_and_steps(self) -> (Xy, f64) {
        match self {
            Self::Plane { origin, steps_per_unit } => (origin, steps_per_unit),
            _ => ([0.0; 2], STEPS_PER_DEGREE),
        }
    }

    pub fn store(self, point: Xy) -> GridPoint {
        let (origin, steps) = self.origin_and_steps();
        GridPoint([0, 1].map(|axis| (point[axis] * steps - origin[axis]).round() as i32))
    }

    #[inline]
    pub fn load(self, point: GridPoint) -> Xy {
        let (origin, steps) = self.origin_and_steps();
        [0, 1].map(|axis| (f64::from(point.0[axis]) + origin[axis]) / steps)
    }

    pub fn lift(self, [x, y]: Xy) -> Xyz {
        if self != Self::Degrees {
            return [x, y, 0.0];
        }
        let ((sin_lon, cos_lon), (sin_lat, cos_lat)) = (x.to_radians().sin_cos(), y.to_radians().sin_cos());
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|part| part * EARTH_RADIUS)
    }

    pub(crate) fn lift_stored(self, point: GridPoint) -> Xyz {
        self.lift(self.load(point))
    }

    fn lower(self, [x, y, z]: Xyz) -> Xy {
        if self == Self::Degrees { [y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees()] } else { [x, y] }
    }

    /// How far the surface rises above the middle of a chord this long.
    pub(crate) fn bulge(self, chord: f64) -> f64 {
        if self == Self::Degrees { chord * chord / (4.0 * EARTH_RADIUS) } else { 0.0 }
    }

    /// The point of the segment from `a` to `b` nearest to `target`: its fraction of the segment, and its distance.
    pub(crate) fn project(self, target: Xyz, a: Xyz, b: Xyz) -> (f64, f64) {
        let along = difference(b, a);
        let fraction = match dot(along, along) {
            0.0 => 0.0,
            square => (dot(difference(target, a), along) / square).clamp(0.0, 1.0),
        };
        let mut nearest = between(a, b, fraction);
        if self == Self::Degrees {
            let scale = EARTH_RADIUS / dot(nearest, nearest).sqrt().max(1.0);
            nearest = nearest.map(|part| part * scale);
        }
        (fraction, distance(target, nearest))
    }

    pub fn length(self, line: &[GridPoint]) -> f64 {
        let lifted: smallvec::SmallVec<[Xyz; 8]> = line.iter().map(|&point| self.lift_stored(point)).collect();
        lifted.windows(2).map(|pair| distance(pair[0], pair[1])).sum()
    }

    /// The part of `line` between two fractions of its length, from the first to the second.
    pub fn cut(self, line: &[GridPoint], from: f64, to: f64) -> Vec<GridPoint> {
        let (low, high) = (from.min(to), from.max(to));
        let mut part = Vec::new();
        if (low, high) == (0.0, 1.0) {
            part.extend(line);
        } else {
            let total = self.length(line);
            let (start, end) = (low * total, high * total);
            let mut walked = 0.0;
            for pair in line.windows(2) {
                let (a, b) = (self.lift_stored(pair[0]), self.lift_stored(pair[1]));
                let length = distance(a, b);
                if walked <= end && walked + length >= start {
                    for along in [start, end] {
                        let fraction = if length > 0.0 { ((along - walked) / length).clamp(0.0, 1.0) } else { 0.0 };
                        part.push(self.store(self.lower(between(a, b, fraction))));
                    }
                }
                walked += length;
            }
            part.dedup();
        }
        if from > to {
            part.reverse();
        }
        part
    }
}

fn difference(a: Xyz, b: Xyz) -> Xyz {
    [0, 1, 2].map(|axis| a[axis] - b[axis])
}

fn dot(a: Xyz, b: Xyz) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn between(a: Xyz, b: Xyz, fraction: f64) -> Xyz {
    [0, 1, 2].map(|axis| a[axis] + (b[axis] - a[axis]) * fraction)
}

pub fn distance(a: Xyz, b: Xyz) -> f64 {
    dot(difference(a, b), difference(a, b)).sqrt()
}

/// The least and the greatest of each axis.
pub fn bounds(points: &[GridPoint]) -> [GridPoint; 2] {
    let values = |axis: usize| points.iter().map(move |point| point.0[axis]);
    [[0, 1].map(|axis| values(axis).min().unwrap_or(0)), [0, 1].map(|axis| values(axis).max().unwrap_or(0))]
        .map(GridPoint)
}

/// Z-order within `bounds`, at 16 bits an axis.
pub(crate) fn morton_code(point: GridPoint, [low, high]: [GridPoint; 2]) -> u32 {
    let side = u64::from(high.0[0].abs_diff(low.0[0]).max(high.0[1].abs_diff(low.0[1]))) + 1;
    let spread = |axis: usize| {
        let mut bits = ((u64::from(point.0[axis].abs_diff(low.0[axis])) << 16) / side) as u32 & 0xffff;
        for (shift, mask) in [(8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)] {
            bits = (bits | bits << shift) & mask;
        }
        bits
    };
    spread(0) | spread(1) << 1
}
