//! A WebSocket that never blocks, so that one thread can serve many.

use std::io::ErrorKind;
use std::net::TcpStream;
use std::time::Duration;

use tungstenite::{Error, Message, WebSocket};

use crate::Outcome;

/// The file in which the relay names its port.
pub(crate) const PORT_FILE: &str = "port";
/// How long one side waits for the other while a connection is set up.
pub(crate) const PATIENCE: Duration = Duration::from_secs(2);

pub(crate) struct Link(WebSocket<TcpStream>);

impl Link {
    pub(crate) fn new(socket: WebSocket<TcpStream>) -> Outcome<Self> {
        socket.get_ref().set_nodelay(true)?;
        socket.get_ref().set_nonblocking(true)?;
        Ok(Self(socket))
    }

    /// The next message, if one has arrived. An error means that the connection is gone.
    pub(crate) fn receive(&mut self) -> Outcome<Option<Vec<u8>>> {
        unless_blocked(self.0.flush())?;
        loop {
            match unless_blocked(self.0.read())? {
                Some(Message::Binary(bytes)) => return Ok(Some(bytes.into())),
                Some(_) => {}
                None => return Ok(None),
            }
        }
    }

    /// What the socket cannot take now stays queued, and goes out during a later call.
    pub(crate) fn send(&mut self, message: Vec<u8>) -> Outcome {
        unless_blocked(self.0.send(Message::binary(message))).map(drop)
    }
}

fn unless_blocked<T>(result: Result<T, Error>) -> Outcome<Option<T>> {
    match result {
        Err(Error::Io(error)) if error.kind() == ErrorKind::WouldBlock => Ok(None),
        result => Ok(Some(result?)),
    }
}
