//! The bounds on connections: how many are open, and how long each may keep the server waiting.

use std::io::{self, IoSlice};
use std::net::SocketAddr;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::Router;
use axum::extract::connect_info::Connected;
use axum::extract::{ConnectInfo, Request};
use axum::middleware::Next;
use axum::response::Response;
use axum::serve::{IncomingStream, Listener};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, Sleep};

pub struct Limits {
    /// Connections open at once. Further ones wait to be accepted.
    open: usize,
    /// How long a client may take to send a request's whole head, or to take any more of a reply.
    patience: Duration,
}

/// The count stays under the 1,024 descriptors that a process usually gets.
pub const LIMITS: Limits = Limits { open: 1000, patience: Duration::from_secs(60) };

pub async fn serve(socket: TcpListener, router: Router, limits: Limits) -> io::Result<()> {
    let gate = Gate { socket, slots: Arc::new(Semaphore::new(limits.open)), patience: limits.patience };
    let router = router.layer(axum::middleware::from_fn(stop_clock_while_answering));
    axum::serve(gate, router.into_make_service_with_connect_info::<Clock>()).await
}

/// A request that is being answered has time limits of its own.
async fn stop_clock_while_answering(ConnectInfo(clock): ConnectInfo<Clock>, request: Request, next: Next) -> Response {
    *clock.deadline() = None;
    let response = next.run(request).await;
    *clock.deadline() = Some(clock.full_time());
    response
}

/// When the server gives up on one client.
#[derive(Clone)]
struct Clock {
    /// `None` while it is the client that waits.
    deadline: Arc<Mutex<Option<Instant>>>,
    patience: Duration,
}

impl Clock {
    fn deadline(&self) -> MutexGuard<'_, Option<Instant>> {
        self.deadline.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn full_time(&self) -> Instant {
        Instant::now() + self.patience
    }
}

impl Connected<IncomingStream<'_, Gate>> for Clock {
    fn connect_info(stream: IncomingStream<'_, Gate>) -> Self {
        stream.io().clock.clone()
    }
}

struct Gate {
    socket: TcpListener,
    slots: Arc<Semaphore>,
    patience: Duration,
}

impl Listener for Gate {
    type Io = Connection;
    type Addr = SocketAddr;

    async fn accept(&mut self) -> (Connection, SocketAddr) {
        let slot = Arc::clone(&self.slots).acquire_owned().await.expect("nothing closes the semaphore");
        let (stream, address) = Listener::accept(&mut self.socket).await;
        let _ = stream.set_nodelay(true);
        let deadline = Instant::now() + self.patience;
        let clock = Clock { deadline: Arc::new(Mutex::new(Some(deadline))), patience: self.patience };
        (Connection { stream, clock, alarm: Box::pin(tokio::time::sleep_until(deadline)), _slot: slot }, address)
    }

    fn local_addr(&self) -> io::Result<SocketAddr> {
        self.socket.local_addr()
    }
}

/// A socket that fails instead of waiting past its clock's deadline.
struct Connection {
    stream: TcpStream,
    clock: Clock,
    /// It may ring early and is then set again, so that moving the deadline touches no timer.
    alarm: Pin<Box<Sleep>>,
    _slot: OwnedSemaphorePermit,
}

impl Connection {
    fn unless_overdue<T>(&mut self, context: &mut Context<'_>, step: Poll<io::Result<T>>) -> Poll<io::Result<T>> {
        while step.is_pending() {
            ready!(self.alarm.as_mut().poll(context));
            let deadline = self.clock.deadline().unwrap_or_else(|| self.clock.full_time());
            if deadline <= Instant::now() {
                return Poll::Ready(Err(io::ErrorKind::TimedOut.into()));
            }
            self.alarm.as_mut().reset(deadline);
        }
        step
    }
}

impl AsyncRead for Connection {
    /// Bytes that arrive earn no time, or a head sent a byte at a time could take for ever.
    fn poll_read(mut self: Pin<&mut Self>, context: &mut Context<'_>, into: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let step = Pin::new(&mut self.stream).poll_read(context, into);
        self.unless_overdue(context, step)
    }
}

impl AsyncWrite for Connection {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        parts: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let step = Pin::new(&mut self.stream).poll_write_vectored(context, parts);
        if step.is_ready()
            && let Some(deadline) = self.clock.deadline().as_mut()
        {
            *deadline = self.clock.full_time();
        }
        self.unless_overdue(context, step)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::net::{TcpListener, TcpStream};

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
            tokio::time::sleep(4 * PATIENCE).await;
            "slow reply"
        };
        let router = Router::new()
            .route("/quick", get(async || "quick reply"))
            .route("/slow", get(slow))
            .route("/large", get(async || vec![b'x'; LARGE]));
        let server = async { serve(socket.try_into()?, router, Limits { open: 1, patience: PATIENCE }).await };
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
    fn a_client_that_takes_no_reply_loses_its_slot() {
        let [mut deaf, mut next] = clients(["GET /large HTTP/1.1\r\n\r\n", QUICK]);
        assert!(heard(&mut next).ends_with("quick reply"));
        assert!(heard(&mut deaf).len() < LARGE);
    }
}
