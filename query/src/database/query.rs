//! Ties each request type to the code that answers it.

use crate::api::{
    Answer, Control, Costs, Cover, Coverage, Distance, Diverse, Matrix, Nearest, Places, Ranked, Request, Response,
    Result, Route, Routes, Trip, Within,
};
use crate::database::Snapshot;
use crate::ops::{cover, diverse, nearest, ranked, trips};

/// A request that [`Database::query`](crate::Database::query) takes. Only Wayside's own types implement it.
pub trait Query: sealed::Run<Self::Answer> {
    /// What it is answered with.
    type Answer;
}

pub(crate) mod sealed {
    use super::{Control, Response, Result, Snapshot};

    pub trait Run<A> {
        fn run(&self, snapshot: &Snapshot, control: Option<&Control>) -> Result<Response<A>>;
    }
}

macro_rules! queries {
    ($($request:ident => $answer:ident by $function:path,)*) => {
        $(
            impl Query for $request {
                type Answer = $answer;
            }

            impl sealed::Run<$answer> for $request {
                fn run(&self, snapshot: &Snapshot, control: Option<&Control>) -> Result<Response<$answer>> {
                    let mut cx = snapshot.context(control, self.explain);
                    cx.begin();
                    if control.is_some() {
                        cx.check_interrupt()?;
                    }
                    let (answer, method) = $function(&cx, self)?;
                    Ok(cx.respond(answer, method))
                }
            }
        )*

        impl sealed::Run<Answer> for Request {
            fn run(&self, snapshot: &Snapshot, control: Option<&Control>) -> Result<Response> {
                match self {
                    $(Self::$request(request) => Ok(request.run(snapshot, control)?.map(Answer::$answer)),)*
                }
            }
        }
    };
}

impl Query for Request {
    type Answer = Answer;
}

queries! {
    Distance => Trip by trips::answer_distance,
    Matrix => Costs by trips::answer_matrix,
    Nearest => Places by nearest::answer_nearest,
    Within => Places by nearest::answer_within,
    Ranked => Places by ranked::answer,
    Diverse => Places by diverse::answer,
    Route => Routes by trips::answer_route,
    Cover => Coverage by cover::answer,
}
