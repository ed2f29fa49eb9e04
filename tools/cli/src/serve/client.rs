//! One client's socket: how long it may keep the server waiting, and whether it is still there.

use std::future::poll_fn;
use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Instant, Sleep};

/// How often to look whether a client that waits for its answer has hung up.
const CHECK_INTERVAL: Duration = Duration::from_millis(100);
/// Every reply starts with `HTTP/`, so its first byte can be sent before the answer is known.
const FIRST_BYTE: &[u8] = b"H";

/// A socket that fails instead of waiting past its deadline. Clones share it.
#[derive(Clone)]
pub struct Client(Arc<Mutex<Socket>>);

struct Socket {
    stream: TcpStream,
    patience: Duration,
    /// When the server gives up on the client. `None` while it is the client that waits.
    deadline: Option<Instant>,
    /// It may ring early and is then set again, so that moving the deadline touches no timer.
    alarm: Pin<Box<Sleep>>,
    /// Whether all of the last reply has been written.
    is_flushed: bool,
    /// Whether the next reply's first byte has already been sent.
    sent_first_byte: bool,
}

impl Client {
    pub fn new(stream: TcpStream, patience: Duration) -> Self {
        let _ = stream.set_nodelay(true);
        let deadline = Instant::now() + patience;
        Self(Arc::new(Mutex::new(Socket {
            stream,
            patience,
            deadline: Some(deadline),
            alarm: Box::pin(tokio::time::sleep_until(deadline)),
            is_flushed: true,
            sent_first_byte: false,
        })))
    }

    fn socket(&self) -> MutexGuard<'_, Socket> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for `answer`, which has time limits of its own. If the client hangs up first, `answer` is dropped.
    pub async fn wait_for<T>(&self, answer: impl Future<Output = T>) -> io::Result<T> {
        self.socket().deadline = None;
        let outcome = tokio::select! {
            biased;
            answer = answer => Ok(answer),
            () = self.hang_up() => Err(io::ErrorKind::ConnectionReset.into()),
        };
        let mut socket = self.socket();
        socket.deadline = Some(socket.full_time());
        outcome
    }

    async fn hang_up(&self) {
        loop {
            tokio::time::sleep(CHECK_INTERVAL).await;
            if poll_fn(|context| Poll::Ready(self.socket().has_hung_up(context))).await {
                return;
            }
        }
    }
}

impl Socket {
    fn full_time(&self) -> Instant {
        Instant::now() + self.patience
    }

    /// A client that has closed its socket looks just like one that has only finished sending (a half-close), until
    /// something is sent to it. Then the first answers with a reset, which the next check finds.
    fn has_hung_up(&mut self, context: &mut Context<'_>) -> bool {
        if !matches!(self.stream.take_error(), Ok(None)) {
            return true;
        }
        match self.stream.poll_peek(context, &mut ReadBuf::new(&mut [0])) {
            Poll::Ready(Err(_)) => true,
            Poll::Ready(Ok(0)) if self.is_flushed && !self.sent_first_byte => match self.stream.try_write(FIRST_BYTE) {
                Ok(written) => {
                    self.sent_first_byte = written > 0;
                    false
                }
                Err(error) => error.kind() != io::ErrorKind::WouldBlock,
            },
            _ => false,
        }
    }

    fn unless_overdue<T>(&mut self, context: &mut Context<'_>, step: Poll<io::Result<T>>) -> Poll<io::Result<T>> {
        while step.is_pending() {
            ready!(self.alarm.as_mut().poll(context));
            let deadline = self.deadline.unwrap_or_else(|| self.full_time());
            if deadline <= Instant::now() {
                return Poll::Ready(Err(io::ErrorKind::TimedOut.into()));
            }
            self.alarm.as_mut().reset(deadline);
        }
        step
    }
}

impl AsyncRead for Client {
    /// Bytes that arrive earn no time, or a head sent a byte at a time could take for ever.
    fn poll_read(self: Pin<&mut Self>, context: &mut Context<'_>, into: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let mut socket = self.socket();
        let step = Pin::new(&mut socket.stream).poll_read(context, into);
        socket.unless_overdue(context, step)
    }
}

impl AsyncWrite for Client {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        parts: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let mut socket = self.socket();
        socket.is_flushed = false;
        if std::mem::take(&mut socket.sent_first_byte) {
            return Poll::Ready(Ok(FIRST_BYTE.len()));
        }
        let step = Pin::new(&mut socket.stream).poll_write_vectored(context, parts);
        if step.is_ready() && socket.deadline.is_some() {
            socket.deadline = Some(socket.full_time());
        }
        socket.unless_overdue(context, step)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        let mut socket = self.socket();
        socket.is_flushed = true;
        Pin::new(&mut socket.stream).poll_flush(context)
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.socket().stream).poll_shutdown(context)
    }
}
