//! `wayside serve`: the JSON requests and a map, over HTTP. It never writes to the database.

mod api;
mod connections;
mod guard;
mod map;
mod page;
mod reply;
mod workers;

use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use axum::Router;
use axum::http::StatusCode;
use axum::routing::{get, post};
use clap::Args;
use wayside::Database;

use crate::open::{OpenArgs, parse_duration, parse_threads};
use crate::output::note;
use reply::Refusal;
use workers::Workers;

#[derive(Args)]
pub struct ServeArgs {
    /// The port to listen on; 0 takes any free one
    #[arg(long, value_name = "N", default_value_t = 8080)]
    port: u16,

    /// The address to listen on. There is no login, so anyone who can reach it can read the database
    #[arg(long, default_value = "127.0.0.1")]
    host: String,

    /// Stop a query after this long, and refuse one that has waited this long for its turn
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = parse_duration)]
    timeout: Duration,

    /// Refuse an answer with more places, cells or vertices than this
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    max_results: usize,

    /// Queries answered at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = parse_threads)]
    threads: Option<usize>,

    #[command(flatten)]
    open: OpenArgs,
}

struct Server {
    database: Database,
    /// The same file with a pool of its own, which cold queries empty without slowing the others.
    cold_database: Database,
    /// Held through a cold query, so that no other fills its pool.
    cold_turn: Arc<tokio::sync::Mutex<()>>,
    workers: Workers,
    /// The file's name, without its folder.
    name: String,
}

pub fn run(args: ServeArgs) -> Result<()> {
    let threads = args.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    let server = Server {
        database: args.open.database()?,
        cold_database: args.open.database()?,
        cold_turn: Arc::default(),
        workers: Workers::new(threads, args.timeout, args.max_results),
        name: args.open.path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
    };
    let listener = TcpListener::bind((args.host.trim_matches(['[', ']']), args.port))
        .with_context(|| format!("cannot listen on {} port {} (see --host and --port)", args.host, args.port))?;
    listener.set_nonblocking(true)?;
    let address = listener.local_addr()?;

    let mut router = routes(server);
    if address.ip().to_canonical().is_loopback() {
        let own_name = Arc::<str>::from(args.host);
        router = router.layer(axum::middleware::from_fn_with_state(own_name, guard::refuse_foreigners));
    } else {
        note("warning: there is no login, so anyone who can reach this address can read the database");
    }
    let router = router.layer(axum::middleware::map_response(guard::confine_page));
    note(format_args!("Serving {} at http://{address}/ (Ctrl-C stops it)", args.open.path.display()));

    let mut runtime = tokio::runtime::Builder::new_current_thread();
    runtime.enable_all().max_blocking_threads(threads).thread_stack_size(8 << 20).build()?.block_on(async {
        let listener = tokio::net::TcpListener::from_std(listener)?;
        Ok(connections::serve(listener, router, connections::LIMITS).await?)
    })
}

fn routes(server: Server) -> Router {
    page::routes()
        .route("/v1/query", post(api::query))
        .route("/v1/info", get(api::info))
        .route("/map/setup", get(map::setup))
        .route("/map/roads", get(map::roads))
        .route("/map/words", get(map::words))
        .fallback(async || Refusal::new(StatusCode::NOT_FOUND, "not_found", "try /, /v1/query or /v1/info"))
        .method_not_allowed_fallback(async || {
            Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", "/v1/query takes POST, the rest GET")
        })
        .with_state(Arc::new(server))
}
