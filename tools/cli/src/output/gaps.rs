//! Warnings of origins and places that are far from their roads, since a cost leaves that gap out.

use wayside::{Answer, Found, Request, Response, Unit};

use super::{cost, counted, warn};

/// A gap of more metres than this is far. The map's page has the same figure.
const FAR_METRES: f64 = 100.0;

/// The gap for people to read, if it is far.
pub fn far_gap(gap: Option<f64>) -> Option<String> {
    gap.filter(|&gap| gap > FAR_METRES).map(|gap| cost(gap, Unit::Metres))
}

/// The far gaps of one response or of many.
#[derive(Default)]
pub struct FarGaps {
    origins: Far,
    destinations: Far,
    places: Far,
    is_matrix: bool,
    can_add_gaps: bool,
}

#[derive(Default)]
struct Far {
    count: u64,
    widest: f64,
}

impl FarGaps {
    pub fn add(&mut self, request: &Request, response: &Response) {
        let off_road = off_road(request);
        if off_road == Some(true) {
            return;
        }
        self.can_add_gaps = off_road.is_some() && response.unit != Unit::Weight;
        self.is_matrix = matches!(request, Request::Matrix(_));
        self.origins.add(response.snap.from);
        self.destinations.add(response.snap.to);
        for place in places_in(&response.answer) {
            self.places.add(place.gap);
        }
    }

    pub fn warn(&self) {
        let mut findings = Vec::new();
        for (far, name) in [(&self.origins, "origin"), (&self.destinations, "destination"), (&self.places, "result")] {
            let widest = cost(far.widest, Unit::Metres);
            let subject = counted(far.count, name, &format!("{name}s"));
            match far.count {
                0 => {}
                // A matrix reports only the widest gap on each side.
                _ if self.is_matrix => findings.push(format!("{name}s are up to {widest} from the road")),
                1 => findings.push(format!("{subject} is {widest} from the road")),
                _ => findings.push(format!("{subject} are over {FAR_METRES} m from the road, up to {widest}")),
            }
        }
        if !findings.is_empty() {
            let advice = if self.can_add_gaps { " unless you give --off-road" } else { "" };
            warn(&[format!("{}; costs leave that out{advice}", findings.join(", and "))]);
        }
    }
}

impl Far {
    fn add(&mut self, gap: Option<f64>) {
        if let Some(gap) = gap.filter(|&gap| gap > FAR_METRES) {
            self.count += 1;
            self.widest = self.widest.max(gap);
        }
    }
}

/// `None` if the request has no such field.
fn off_road(request: &Request) -> Option<bool> {
    match request {
        Request::Nearest(request) => Some(request.off_road),
        Request::Within(request) => Some(request.off_road),
        Request::Ranked(request) => Some(request.off_road),
        Request::Diverse(request) => Some(request.off_road),
        Request::Distance(request) => Some(request.off_road),
        Request::Matrix(request) => Some(request.off_road),
        _ => None,
    }
}

fn places_in(answer: &Answer) -> Vec<&Found> {
    match answer {
        Answer::Places(places) => places.results.iter().collect(),
        Answer::Routes(found) => found.routes.iter().flat_map(|route| &route.stops).map(|stop| &stop.place).collect(),
        _ => Vec::new(),
    }
}
