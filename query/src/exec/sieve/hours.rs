//! A request's `open_at`, against OpenStreetMap's `opening_hours`.

#[cfg(feature = "opening-hours")]
pub(super) use with_library::OpenAt;
#[cfg(not(feature = "opening-hours"))]
pub(super) use without_library::OpenAt;

#[cfg(feature = "opening-hours")]
mod with_library {
    use std::cell::RefCell;

    use chrono::{Datelike, NaiveDateTime};
    use opening_hours::OpeningHours;
    use rustc_hash::FxHashMap;

    use crate::api::{Error, Result};
    use crate::exec::Context;

    const FORMATS: [&str; 4] = ["%Y-%m-%dT%H:%M", "%Y-%m-%dT%H:%M:%S%.f", "%Y-%m-%d %H:%M", "%Y-%m-%d %H:%M:%S%.f"];
    /// OpenStreetMap itself allows 255 characters.
    const LONGEST_HOURS: usize = 2048;
    /// Their times depend on a time zone, which a file does not know.
    const SUN_EVENTS: [&str; 4] = ["sunrise", "sunset", "dawn", "dusk"];

    pub(crate) struct OpenAt {
        time: NaiveDateTime,
        /// By the text of the hours, which many places share.
        known: RefCell<FxHashMap<String, bool>>,
    }

    impl OpenAt {
        pub fn parse(cx: &Context<'_>, text: &str) -> Result<Self> {
            let time = FORMATS.iter().find_map(|format| NaiveDateTime::parse_from_str(text.trim(), format).ok());
            let Some(time) = time.filter(|time| (1900..=9998).contains(&time.year())) else {
                let wanted = "a local date and time such as 2027-01-08T10:00, with no time zone";
                return Err(Error::invalid_request(format!("open_at must be {wanted}, not {text:?}")));
            };
            if !cx.view.has_attribute("opening_hours")? {
                cx.note("no place has an attribute \"opening_hours\", so none is known to be open".to_owned());
            }
            Ok(Self { time, known: RefCell::default() })
        }

        /// Hours that are missing or cannot be read include no time.
        pub fn is_in(&self, hours: Option<&str>) -> bool {
            let Some(hours) = hours.filter(|hours| hours.len() <= LONGEST_HOURS) else { return false };
            *self.known.borrow_mut().entry(hours.to_owned()).or_insert_with(|| {
                let follows_sun = SUN_EVENTS.iter().any(|event| hours.to_ascii_lowercase().contains(event));
                !follows_sun && hours.parse::<OpeningHours>().is_ok_and(|hours| hours.is_open(self.time))
            })
        }
    }
}

#[cfg(not(feature = "opening-hours"))]
mod without_library {
    use crate::api::{Error, Result};
    use crate::exec::Context;

    pub(crate) enum OpenAt {}

    impl OpenAt {
        pub fn parse(_: &Context<'_>, _: &str) -> Result<Self> {
            Err(Error::invalid_request("open_at needs the wayside crate's feature \"opening-hours\""))
        }

        pub fn is_in(&self, _: Option<&str>) -> bool {
            match *self {}
        }
    }
}
