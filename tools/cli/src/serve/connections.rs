//! Accepts connections, up to a limit, and lets their requests finish when the server stops.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio::sync::{Semaphore, watch};

use super::client::Client;

/// When the server stops, a request that was sent but not yet read gets this long to show itself.
const LAST_CALL: Duration = Duration::from_millis(100);

pub struct Limits {
    /// Connections open at once. Further ones wait to be accepted.
    open: usize,
    /// How long a client may take to send a request's whole head, or to take any more of a reply.
    patience: Duration,
}

/// The count stays under the 1,024 descriptors that a process usually gets.
pub const LIMITS: Limits = Limits { open: 1000, patience: Duration::from_secs(60) };

/// The connections that were open when the port closed. Each holds a receiver of this channel.
pub struct Remaining(watch::Sender<bool>);

impl Remaining {
    pub async fn finished(self) {
        self.0.closed().await;
    }
}

/// Serves until `stop`. Then it closes the port, and each connection closes once it has answered its request.
pub async fn serve(
    mut socket: TcpListener,
    router: Router,
    limits: Limits,
    stop: impl Future<Output = ()>,
) -> Remaining {
    let slots = Arc::new(Semaphore::new(limits.open));
    let stopping = watch::Sender::new(false);
    let accept_all = async {
        while let Ok(slot) = Arc::clone(&slots).acquire_owned().await {
            let (stream, _) = Listener::accept(&mut socket).await;
            let connection = answer(Client::new(stream, limits.patience), router.clone(), stopping.subscribe());
            tokio::spawn(async move {
                connection.await;
                drop(slot);
            });
        }
    };
    let last_call = async {
        stop.await;
        tokio::time::sleep(LAST_CALL).await;
    };
    tokio::select! {
        () = accept_all => {}
        () = last_call => {}
    }
    stopping.send_replace(true);
    Remaining(stopping)
}

/// Answers one connection's requests. A connection that fails has nobody to report to.
async fn answer(client: Client, router: Router, mut stopping: watch::Receiver<bool>) {
    let router = TowerToHyperService::new(router);
    let service = service_fn(|request| {
        let client = client.clone();
        let reply = router.call(request);
        async move { client.wait_for(reply).await.map(|Ok(reply)| reply) }
    });
    // A client may close its sending side and still wait for the reply, as `nc` does.
    let connection = http1::Builder::new().half_close(true).serve_connection(TokioIo::new(client.clone()), service);
    let mut connection = pin!(connection);
    let last_call = async {
        let _ = stopping.wait_for(|&is_stopping| is_stopping).await;
        tokio::time::sleep(LAST_CALL).await;
    };
    tokio::select! {
        biased;
        _ = connection.as_mut() => return,
        () = last_call => {}
    }
    connection.as_mut().graceful_shutdown();
    let _ = connection.await;
}

#[cfg(test)]
mod tests {
    use std::future::pending;
    use std::io::{self, Read, Write};
    use std::net::{Shutdown, TcpListener, TcpStream};

    use axum::routing::get;

    use super::*;

    const PATIENCE: Duration = Duration::from_millis(50);
    const QUICK: &str = "GET /quick HTTP/1.1\r\n\r\n";
    /// More than the sockets' buffers hold.
    const LARGE: usize = 64 << 20;

    /// Clients of a server with one slot. They send before it starts, so no outcome depends on the machine's speed.
    fn clients<const N: usize>(requests: [&str; N]) -> [TcpStream; N] {
        let socket = TcpListener::bind("127.0.0.1:0").unwrap();
        let clients = requests.map(|request| {
            let mut client = TcpStream::connect(socket.local_addr().unwrap()).unwrap();
            client.write_all(request.as_bytes()).unwrap();
            client.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
            client
        });
        socket.set_nonblocking(true).unwrap();
        let slow = async || {
            tokio::time::sleep(8 * PATIENCE).await;
            "slow reply"
        };
        let router = Router::new()
            .route("/quick", get(async || "quick reply"))
            .route("/slow", get(slow))
            .route("/never", get(pending::<()>))
            .route("/large", get(async || vec![b'x'; LARGE]));
        let server = async {
            serve(socket.try_into()?, router, Limits { open: 1, patience: PATIENCE }, pending()).await;
            io::Result::Ok(())
        };
        std::thread::spawn(|| tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(server));
        clients
    }

    /// What arrives until the server hangs up.
    fn heard(client: &mut TcpStream) -> String {
        let mut text = String::new();
        client.read_to_string(&mut text).unwrap();
        text
    }

    #[test]
    fn a_silent_client_is_dropped_before_the_next_is_let_in() {
        for unfinished in ["", "GET /quick HTTP/1.1\r\nHost: loc"] {
            let [mut silent, mut next] = clients([unfinished, QUICK]);
            next.peek(&mut [0]).unwrap();
            silent.set_nonblocking(true).unwrap();
            assert_eq!(heard(&mut silent), "");
            assert!(heard(&mut next).ends_with("quick reply"));
        }
    }

    #[test]
    fn a_slow_answer_arrives_and_the_idle_connection_then_closes() {
        let [mut client] = clients(["GET /slow HTTP/1.1\r\n\r\n"]);
        assert!(heard(&mut client).ends_with("slow reply"));
    }

    #[test]
    fn a_client_that_half_closes_gets_its_whole_reply() {
        let [mut client] = clients(["GET /slow HTTP/1.1\r\n\r\n"]);
        client.shutdown(Shutdown::Write).unwrap();
        let reply = heard(&mut client);
        assert!(reply.starts_with("HTTP/1.1 200 OK\r\n") && reply.ends_with("slow reply"), "{reply}");
    }

    #[test]
    fn a_client_that_hangs_up_has_its_request_dropped() {
        let [gone, mut next] = clients(["GET /never HTTP/1.1\r\n\r\n", QUICK]);
        drop(gone);
        assert!(heard(&mut next).ends_with("quick reply"));
    }

    #[test]
    fn a_client_that_takes_no_reply_loses_its_slot() {
        let [mut deaf, mut next] = clients(["GET /large HTTP/1.1\r\n\r\n", QUICK]);
        assert!(heard(&mut next).ends_with("quick reply"));
        assert!(heard(&mut deaf).len() < LARGE);
    }
}
