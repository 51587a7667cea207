//! The writing half of a member's socket. The member's task and its room both write to it, whole frames at a time.

use std::io;
use std::pin::Pin;
use std::sync::Mutex;
use std::task::{Context, Poll, ready};

use axum::body::Bytes;
use tokio::io::AsyncWrite;
use tokio::net::tcp::OwnedWriteHalf;
use tokio::sync::Notify;
use tokio_tungstenite::tungstenite::protocol::frame::FrameHeader;
use tokio_tungstenite::tungstenite::protocol::frame::coding::{Data, OpCode};

use crate::lock;

pub struct Outlet {
    writer: Mutex<Writer>,
    /// Calls the member's task to fetch its messages itself.
    pub bell: Notify,
}

struct Writer {
    stream: OwnedWriteHalf,
    /// What the socket has not taken yet. It goes before anything else.
    backlog: Vec<u8>,
    has_written: bool,
}

impl Outlet {
    pub fn new(stream: OwnedWriteHalf) -> Self {
        Self { writer: Mutex::new(Writer { stream, backlog: Vec::new(), has_written: false }), bell: Notify::new() }
    }

    /// Sends short messages without waiting. False if some of them wait for a flush.
    pub fn push(&self, messages: &[Bytes]) -> bool {
        let Writer { stream, backlog, .. } = &mut *lock(&self.writer);
        let header = FrameHeader { opcode: OpCode::Data(Data::Binary), ..FrameHeader::default() };
        for message in messages {
            // Writing to memory cannot fail.
            drop(header.format(message.len() as u64, backlog));
            backlog.extend_from_slice(message);
        }
        // The flush meets an error again.
        backlog.drain(..stream.try_write(backlog).unwrap_or(0));
        backlog.is_empty()
    }

    /// Whether the socket has taken any byte from the member's task since the last call.
    pub fn has_written(&self) -> bool {
        std::mem::take(&mut lock(&self.writer).has_written)
    }

    /// Takes all of the frames or none, so that the room's never land inside one.
    pub fn poll_write(&self, context: &mut Context<'_>, frames: &[u8]) -> Poll<io::Result<usize>> {
        let mut writer = lock(&self.writer);
        ready!(writer.poll_flush(context))?;
        writer.backlog.extend_from_slice(frames);
        Poll::Ready(Ok(frames.len()))
    }

    pub fn poll_flush(&self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        lock(&self.writer).poll_flush(context)
    }

    pub fn poll_shutdown(&self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        let mut writer = lock(&self.writer);
        ready!(writer.poll_flush(context))?;
        Pin::new(&mut writer.stream).poll_shutdown(context)
    }
}

impl Writer {
    fn poll_flush(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        while !self.backlog.is_empty() {
            let written = ready!(Pin::new(&mut self.stream).poll_write(context, &self.backlog))?;
            if written == 0 {
                return Poll::Ready(Err(io::ErrorKind::WriteZero.into()));
            }
            self.backlog.drain(..written);
            self.has_written = true;
        }
        Poll::Ready(Ok(()))
    }
}
