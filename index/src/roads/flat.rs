//! The plane that touches the globe at one point. Distances on it take no sines, and rule out most roads.

use crate::base::grid::{EARTH_RADIUS, GridPoint, STEPS_PER_DEGREE, Xy};

const METRES_A_STEP: f64 = EARTH_RADIUS * std::f64::consts::PI / 180.0 / STEPS_PER_DEGREE;
/// Far more than rounding can add to a distance, in metres.
const ROUNDING: f64 = 1e-6;

pub(super) struct Flat {
    /// In steps of the grid.
    centre: Xy,
    /// How much shorter a step of longitude is there than one of latitude.
    narrowing: f64,
}

impl Flat {
    pub fn around([lon, lat]: Xy) -> Self {
        Self { centre: [lon * STEPS_PER_DEGREE, lat * STEPS_PER_DEGREE], narrowing: lat.to_radians().cos() }
    }

    /// The least and the greatest that the line's distance from the centre can be, in metres.
    ///
    /// Say that no longitude or latitude of the line differs from the centre's by more than s radians. Scaling them then
    /// misplaces a point on the plane by at most 2.5 s² radii, the globe falls away by s², and a chord sinks by 2 s². So
    /// the bounds hold everywhere, though across a pole or ±180° they say nothing.
    #[inline(always)]
    pub fn gap(&self, line: &[GridPoint]) -> [f64; 2] {
        let mut spread = 0.0;
        let mut place = |point: GridPoint| {
            let east = f64::from(point.0[0]) - self.centre[0];
            let north = f64::from(point.0[1]) - self.centre[1];
            let farther = if east.abs() > north.abs() { east.abs() } else { north.abs() };
            spread = if farther > spread { farther } else { spread };
            [east * self.narrowing, north]
        };
        let mut start = place(line[0]);
        let mut least_square = f64::INFINITY;
        for &point in &line[1..] {
            let end = place(point);
            let square = square_to_segment(start, end);
            least_square = if square < least_square { square } else { least_square };
            start = end;
        }
        let slack = spread * spread * (6.0 * METRES_A_STEP * METRES_A_STEP / EARTH_RADIUS) + ROUNDING;
        let gap = least_square.sqrt() * METRES_A_STEP;
        [gap - slack, gap + slack]
    }
}

/// The square of the distance from zero to the segment between two points.
#[inline(always)]
fn square_to_segment(a: Xy, b: Xy) -> f64 {
    let dot = |a: Xy, b: Xy| a[0] * b[0] + a[1] * b[1];
    let along = [b[0] - a[0], b[1] - a[1]];
    if dot(a, along) >= 0.0 {
        return dot(a, a);
    }
    if dot(b, along) <= 0.0 {
        return dot(b, b);
    }
    (a[0] * along[1] - a[1] * along[0]).powi(2) / dot(along, along)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::grid::Grid;

    #[test]
    fn the_bounds_hold_anywhere_and_are_close_for_a_street() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let grid = Grid::Degrees;
        for _ in 0..50_000 {
            let lon = [rng.f64() * 360.0 - 180.0, 180.0][rng.usize(..2)];
            let lat = [rng.f64() * 180.0 - 90.0, 89.9999, -90.0][rng.usize(..3)];
            let degrees = 10_f64.powi(rng.i32(-7..3));
            let mut offset = || (rng.f64() * 2.0 - 1.0) * degrees;
            let wrapped = |lon: f64| (lon + 180.0).rem_euclid(360.0) - 180.0;
            let line = [(); 2].map(|()| grid.store([wrapped(lon + offset()), (lat + offset()).clamp(-90.0, 90.0)]));
            let [a, b] = line.map(|point| grid.lift_stored(point));
            let (_, gap) = grid.project(grid.lift([lon, lat]), a, b);
            let [least, greatest] = Flat::around([lon, lat]).gap(&line);
            assert!((least..=greatest).contains(&gap), "{lon} {lat} {line:?}");
            assert!(degrees > 0.001 || lon.abs() > 179.0 || greatest - least < 0.03, "{lon} {lat} {line:?}");
        }
    }
}
