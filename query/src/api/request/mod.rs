//! What can be asked. One set of types serves the library, JSON and every front end.

mod cover;
mod fields;
mod json;
mod method;
mod places;
mod trips;
mod words;

use serde::{Deserialize, Deserializer, Serialize};

pub use cover::Cover;
pub use method::Method;
pub use places::{Diverse, Nearest, Ranked, Within};
pub use trips::{Distance, Matrix, Route};
pub use words::{Interpret, Match, Score, Typos};

use crate::api::Result;

macro_rules! requests {
    ($($op:ident),*) => {
        /// Any request. In JSON its `op` field names the variant.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(tag = "op", rename_all = "lowercase", expecting = "a JSON object with an \"op\" field")]
        #[non_exhaustive]
        pub enum Request {
            $(#[doc = concat!("See [`", stringify!($op), "`].")] $op($op),)*
        }

        /// The value of a request's `op` field.
        #[derive(Clone, Copy, Deserialize)]
        #[serde(variant_identifier, rename_all = "lowercase")]
        enum Op {
            $($op,)*
        }

        impl Op {
            /// Reads the other fields of a request of this kind.
            fn read<'de, D: Deserializer<'de>>(self, fields: D) -> Result<Request, D::Error> {
                match self {
                    $(Self::$op => $op::deserialize(fields).map(Request::$op),)*
                }
            }
        }

        impl Request {
            /// The same request for another method.
            #[must_use]
            pub fn method(self, method: Method) -> Self {
                match self {
                    $(Self::$op(request) => Self::$op(request.method(method)),)*
                }
            }

            /// The same request, with or without an explanation.
            #[must_use]
            pub fn explain(self, explain: bool) -> Self {
                match self {
                    $(Self::$op(request) => Self::$op(request.explain(explain)),)*
                }
            }
        }

        $(impl From<$op> for Request {
            fn from(request: $op) -> Self {
                Self::$op(request)
            }
        })*
    };
}

requests!(Distance, Matrix, Nearest, Within, Ranked, Diverse, Route, Cover);

impl Request {
    /// Parses one JSON request. An unknown field is an error, and a whole number may be written as `2.0`.
    ///
    /// Prefer it to `Deserialize` for text from outside. It refuses a request of over 16 MiB or a string of over 1 MiB,
    /// and holds no more in memory than the request that it returns.
    ///
    /// ```
    #[doc = crate::api::example::street!()]
    /// let request = Request::from_json(r#"{"op":"distance","from":{"vertex":1},"to":{"place":"kiosk"}}"#)?;
    /// let response = serde_json::json!(db.query(&request)?);
    /// assert_eq!(response["cost"], 200.0);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn from_json(json: &str) -> Result<Self> {
        json::parse(json)
    }

    /// The same request, with or without shapes where its answer can have them.
    #[must_use]
    pub fn geometry(self, geometry: bool) -> Self {
        match self {
            Self::Distance(_) | Self::Matrix(_) => self,
            Self::Nearest(request) => request.geometry(geometry).into(),
            Self::Within(request) => request.geometry(geometry).into(),
            Self::Ranked(request) => request.geometry(geometry).into(),
            Self::Diverse(request) => request.geometry(geometry).into(),
            Self::Route(request) => request.geometry(geometry).into(),
            Self::Cover(request) => request.geometry(geometry).into(),
        }
    }

    /// The methods that can be forced for this request.
    pub fn methods(&self) -> &'static [Method] {
        match self {
            Self::Distance(_) | Self::Matrix(_) => Distance::METHODS,
            Self::Nearest(_) => Nearest::METHODS,
            Self::Within(_) => Within::METHODS,
            Self::Ranked(_) => Ranked::METHODS,
            Self::Diverse(_) => Diverse::METHODS,
            Self::Route(route) if route.via.is_empty() => Distance::METHODS,
            Self::Route(_) => Route::VIA_METHODS,
            Self::Cover(_) => Cover::METHODS,
        }
    }
}
