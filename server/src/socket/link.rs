//! A WebSocket that tells a slow peer, which is waited for, from a stalled one, which is not.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use futures_util::{SinkExt, StreamExt};
use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::timeout;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::error::{CapacityError, Error};
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};
use tokio_tungstenite::tungstenite::{self, Message};

use crate::refusal::Refusal;

/// Most messages are a keystroke. The buffer grows for the others.
const READ_BUFFER_BYTES: usize = 1 << 10;
/// A longer message goes out in several frames, so that the write buffer, which never shrinks, stays small.
const FRAME_BYTES: usize = 8 << 10;
const CLOSE_TIME: Duration = Duration::from_secs(2);

pub(super) struct Link {
    socket: WebSocketStream<Watched>,
    patience: Duration,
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
    pub(super) async fn new(upgraded: Upgraded, message_bytes: usize, patience: Duration) -> Option<Self> {
        // Taking the bare stream frees the buffers of HTTP.
        let parts = upgraded.downcast::<TokioIo<TcpStream>>().ok()?;
        let stream = Watched { stream: parts.io.into_inner(), has_read: false, has_written: false };
        let config = WebSocketConfig::default()
            .read_buffer_size(READ_BUFFER_BYTES)
            .max_message_size(Some(message_bytes))
            .max_frame_size(Some(message_bytes));
        let socket = WebSocketStream::from_partially_read(stream, parts.read_buf.to_vec(), Role::Server, Some(config));
        Some(Self { socket: socket.await, patience })
    }

    pub(super) async fn receive(&mut self) -> Result<Message, Parting> {
        Ok(self.socket.next().await.ok_or(Parting::Gone)??)
    }

    /// Whether any byte has arrived since the last call.
    pub(super) fn has_heard(&mut self) -> bool {
        std::mem::take(&mut self.socket.get_mut().has_read)
    }

    pub(super) async fn send(&mut self, message: Message) -> Result<(), Parting> {
        self.socket.feed(message).await?;
        self.flush().await
    }

    /// Sends small messages in one write.
    pub(super) async fn send_all(&mut self, messages: Vec<Vec<u8>>) -> Result<(), Parting> {
        use tungstenite::protocol::frame::Frame;
        use tungstenite::protocol::frame::coding::{Data, OpCode};
        let mut unflushed = 0;
        for message in messages {
            let (mut rest, mut kind) = (tungstenite::Bytes::from(message), Data::Binary);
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
        if unflushed > 0 { self.flush().await } else { Ok(()) }
    }

    async fn flush(&mut self) -> Result<(), Parting> {
        loop {
            self.socket.get_mut().has_written = false;
            match timeout(self.patience, self.socket.flush()).await {
                Ok(flushed) => return Ok(flushed?),
                Err(_) if self.socket.get_ref().has_written => {}
                Err(_) => return Err(Refusal::Slow("taking a message").into()),
            }
        }
    }

    pub(super) async fn close(mut self, refusal: Refusal) {
        let closing = async {
            self.socket.close(Some(refusal.into_close_frame())).await.map_err(io::Error::other)?;
            // Closing with unread data would reset the connection, and the member might never read why.
            let stream = &mut self.socket.get_mut().stream;
            stream.shutdown().await?;
            tokio::io::copy(stream, &mut tokio::io::sink()).await
        };
        drop(timeout(CLOSE_TIME, closing).await);
    }
}

/// A stream that notes whether bytes have moved.
struct Watched {
    stream: TcpStream,
    has_read: bool,
    has_written: bool,
}

impl AsyncRead for Watched {
    fn poll_read(mut self: Pin<&mut Self>, context: &mut Context<'_>, to: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let read = Pin::new(&mut self.stream).poll_read(context, to);
        self.has_read |= read.is_ready();
        read
    }
}

impl AsyncWrite for Watched {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.stream).poll_write(context, bytes);
        self.has_written |= written.is_ready();
        written
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
