//! `wayside serve`: the JSON requests and a map, over HTTP. It never writes to the database.

mod accept;
mod api;
mod client;
mod connections;
mod guard;
mod map;
mod page;
mod reply;
mod stop;
mod workers;

use std::io::ErrorKind;
use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use axum::Router;
use axum::http::StatusCode;
use axum::routing::{get, post};
use clap::Args;
use wayside::Database;

use crate::open::{OpenArgs, parse_duration, parse_threads};
use crate::output::note;
use reply::Refusal;
use stop::Signals;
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
    let listener = listen(&args.host, args.port)?;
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

    let mut builder = tokio::runtime::Builder::new_current_thread();
    let runtime = builder.enable_all().max_blocking_threads(threads).thread_stack_size(8 << 20).build()?;
    let outcome = runtime.block_on(async {
        let listener = tokio::net::TcpListener::from_std(listener)?;
        let mut signals = Signals::listen()?;
        note(format_args!("Serving {} at http://{address}/ (Ctrl-C stops it)", args.open.path.display()));
        let remaining = connections::serve(listener, router, connections::LIMITS, signals.next()).await;

        // Long enough for a request to send its body, wait for its turn and run.
        let limit = api::BODY_TIME + 2 * args.timeout;
        note(format_args!("Stopping: requests in flight have {limit:?} to finish (Ctrl-C stops at once)"));
        tokio::select! {
            () = remaining.finished() => Ok(()),
            () = tokio::time::sleep(limit) => bail!("stopped after {limit:?} with requests unfinished"),
            () = signals.next() => bail!("stopped without waiting for the requests in flight"),
        }
    });
    // Dropping the runtime would wait for the queries that were just given up on.
    runtime.shutdown_background();
    outcome
}

fn listen(host: &str, port: u16) -> Result<TcpListener> {
    TcpListener::bind((host.trim_matches(['[', ']']), port)).map_err(|cause| {
        let advice = match cause.kind() {
            ErrorKind::AddrInUse | ErrorKind::PermissionDenied => "; --port 0 takes any free port",
            _ => "",
        };
        anyhow!("cannot listen on {host} port {port}: {cause}{advice}")
    })
}

fn routes(server: Server) -> Router {
    page::routes()
        .route("/v1/query", post(api::query))
        .route("/v1/info", get(api::info))
        .route("/map/setup", get(map::setup))
        .route("/map/roads", get(map::roads))
        .route("/map/names", get(map::names))
        .route("/map/words", get(map::words))
        .fallback(async || {
            Refusal::new(StatusCode::NOT_FOUND, "not_found", "try GET /, GET /v1/info or POST /v1/query")
        })
        .method_not_allowed_fallback(async || {
            Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", "/v1/query takes POST, the rest GET")
        })
        .with_state(Arc::new(server))
}
