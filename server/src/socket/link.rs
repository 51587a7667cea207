//! A WebSocket that tells a slow peer, which is waited for, from a stalled one, which is not.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use axum::body::Bytes;
use futures_util::{SinkExt, StreamExt};
use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;
use serde_json::json;
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::net::TcpStream;
use tokio::net::tcp::OwnedReadHalf;
use tokio::time::timeout;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::Message;
use tokio_tungstenite::tungstenite::error::{CapacityError, Error};
use tokio_tungstenite::tungstenite::protocol::frame::Frame;
use tokio_tungstenite::tungstenite::protocol::frame::coding::{Data, OpCode};
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};

use super::Protocol;
use crate::outlet::Outlet;
use crate::refusal::Refusal;

/// Most messages are a keystroke. The buffer grows for the others.
const READ_BUFFER_BYTES: usize = 1 << 10;
/// A longer message goes out in several frames, so that the write buffer, which never shrinks, stays small.
const FRAME_BYTES: usize = 8 << 10;
/// A page sees nothing of a message until it is whole, so a longer one is sent as several.
const PART_BYTES: usize = 16 << 10;
/// How often a member hears that their long message is getting on.
const PROGRESS_TIME: Duration = Duration::from_millis(250);
const CLOSE_TIME: Duration = Duration::from_secs(2);

pub(super) struct Link {
    socket: WebSocketStream<Watched>,
    patience: Duration,
    pub(super) protocol: Protocol,
    progress_told: Instant,
}

/// Why a connection ends.
pub(super) enum Parting {
    /// The member has closed it, or it broke.
    Gone,
    Refused(Refusal),
}

impl From<Refusal> for Parting {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Error> for Parting {
    fn from(error: Error) -> Self {
        match error {
            Error::Capacity(CapacityError::MessageTooLong { max_size, .. }) => {
                Refusal::TooLarge("message", max_size).into()
            }
            _ => Self::Gone,
        }
    }
}

impl Link {
    pub(super) async fn new(
        upgraded: Upgraded,
        protocol: Protocol,
        message_bytes: usize,
        patience: Duration,
    ) -> Option<Self> {
        // Taking the bare stream frees the buffers of HTTP.
        let parts = upgraded.downcast::<TokioIo<TcpStream>>().ok()?;
        let (reader, writer) = parts.io.into_inner().into_split();
        let stream = Watched { reader, outlet: Arc::new(Outlet::new(writer)), has_read: false, unanswered_bytes: 0 };
        let config = WebSocketConfig::default()
            .read_buffer_size(READ_BUFFER_BYTES)
            .max_message_size(Some(message_bytes))
            .max_frame_size(Some(message_bytes));
        let socket = WebSocketStream::from_partially_read(stream, parts.read_buf.to_vec(), Role::Server, Some(config));
        Some(Self { socket: socket.await, patience, protocol, progress_told: Instant::now() })
    }

    pub(super) fn outlet(&self) -> Arc<Outlet> {
        self.socket.get_ref().outlet.clone()
    }

    /// The next message, or `None` now and then while a long one arrives.
    pub(super) async fn receive(&mut self) -> Result<Option<Message>, Parting> {
        std::future::poll_fn(|context| {
            if let Poll::Ready(message) = self.socket.poll_next_unpin(context) {
                self.socket.get_mut().unanswered_bytes = 0;
                return Poll::Ready(Ok(Some(message.ok_or(Parting::Gone)??)));
            }
            let is_long = self.protocol > Protocol::First && self.socket.get_ref().unanswered_bytes > FRAME_BYTES;
            if !is_long || self.progress_told.elapsed() < PROGRESS_TIME {
                return Poll::Pending;
            }
            (self.socket.get_mut().unanswered_bytes, self.progress_told) = (0, Instant::now());
            Poll::Ready(Ok(None))
        })
        .await
    }

    /// Whether any byte has arrived since the last call.
    pub(super) fn has_heard(&mut self) -> bool {
        std::mem::take(&mut self.socket.get_mut().has_read)
    }

    pub(super) async fn send(&mut self, message: Message) -> Result<(), Parting> {
        self.socket.feed(message).await?;
        self.flush().await
    }

    /// Tells a member something that the first protocol has no word for. Those who speak that are told nothing.
    pub(super) async fn tell(&mut self, notice: serde_json::Value) -> Result<(), Parting> {
        if self.protocol > Protocol::First { self.send(Message::text(notice.to_string())).await } else { Ok(()) }
    }

    /// Sends bytes in short messages. The member must know how many there are.
    pub(super) async fn send_in_parts(&mut self, bytes: &[u8]) -> Result<(), Parting> {
        for part in bytes.chunks(PART_BYTES) {
            self.send(Message::Binary(Bytes::copy_from_slice(part))).await?;
        }
        Ok(())
    }

    /// Sends small messages in one write, after all that the room has left unsent.
    pub(super) async fn send_all(&mut self, messages: Vec<Bytes>) -> Result<(), Parting> {
        let mut unflushed = 0;
        for message in messages {
            if message.len() > PART_BYTES && self.protocol > Protocol::First {
                self.tell(json!({ "type": "long", "bytes": message.len() })).await?;
                self.send_in_parts(&message).await?;
                continue;
            }
            let (mut rest, mut kind) = (message, Data::Binary);
            while !rest.is_empty() {
                let part = rest.split_to(rest.len().min(FRAME_BYTES));
                if unflushed + part.len() > FRAME_BYTES {
                    self.flush().await?;
                    unflushed = 0;
                }
                unflushed += part.len();
                self.socket.feed(Message::Frame(Frame::message(part, OpCode::Data(kind), rest.is_empty()))).await?;
                kind = Data::Continue;
            }
        }
        self.flush().await
    }

    async fn flush(&mut self) -> Result<(), Parting> {
        loop {
            self.socket.get_ref().outlet.has_written();
            match timeout(self.patience, self.socket.flush()).await {
                Ok(flushed) => return Ok(flushed?),
                Err(_) if self.socket.get_ref().outlet.has_written() => {}
                Err(_) => return Err(Refusal::Slow("taking a message").into()),
            }
        }
    }

    pub(super) async fn close(mut self, refusal: Refusal) {
        let closing = async {
            if let Some(cause) = refusal.cause() {
                drop(self.tell(json!({ "type": "closing", "cause": cause })).await);
            }
            self.socket.close(Some(refusal.into_close_frame())).await.map_err(io::Error::other)?;
            // Closing with unread data would reset the connection, and the member might never read why.
            let stream = self.socket.get_mut();
            stream.shutdown().await?;
            tokio::io::copy(stream, &mut tokio::io::sink()).await
        };
        drop(timeout(CLOSE_TIME, closing).await);
    }
}

/// A stream that notes what has arrived, and writes through the outlet.
struct Watched {
    reader: OwnedReadHalf,
    outlet: Arc<Outlet>,
    has_read: bool,
    /// How many have come since the last whole message, or the last word on their progress.
    unanswered_bytes: usize,
}

impl AsyncRead for Watched {
    fn poll_read(mut self: Pin<&mut Self>, context: &mut Context<'_>, to: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let before = to.filled().len();
        ready!(Pin::new(&mut self.reader).poll_read(context, to))?;
        self.has_read = true;
        self.unanswered_bytes += to.filled().len() - before;
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Watched {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.outlet.poll_write(context, bytes)
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.outlet.poll_flush(context)
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.outlet.poll_shutdown(context)
    }
}
