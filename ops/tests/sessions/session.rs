//! A sequencer, its stored log, and a network that loses nothing.

use std::sync::Arc;

use lychgate_core::Tree;
use lychgate_ops::{Client, Error, Schema, Sequencer};

pub(crate) struct Session(pub(crate) Sequencer, pub(crate) Vec<u8>);

impl Session {
    pub(crate) fn new(tree: Tree, schema: impl Schema + 'static) -> Self {
        Self(Sequencer::new(tree, 0, Arc::new(schema)), Vec::new())
    }

    pub(crate) fn drop_connection(&mut self, client: &mut Client) {
        self.0.disconnect(client.member());
        client.reconnect();
    }

    /// Carries messages until there are none. Each client delivers all that it has before the next has a turn.
    pub(crate) fn settle<const N: usize>(&mut self, mut clients: [&mut Client; N]) -> Result<(), Error> {
        loop {
            let mut is_quiet = true;
            for client in &mut clients {
                while self.exchange(client)? {
                    is_quiet = false;
                }
            }
            if is_quiet {
                return Ok(());
            }
        }
    }

    /// Tells whether anything travelled.
    fn exchange(&mut self, client: &mut Client) -> Result<bool, Error> {
        let mut travelled = false;
        while let Some(message) = client.poll_message() {
            self.0.receive(client.member(), &message)?;
            travelled = true;
        }
        self.1.extend(self.0.poll_log().into_iter().flat_map(|(records, _)| records));
        self.0.confirm_stored(self.0.revision())?;
        while let Some((member, _)) = self.0.poll_recall() {
            self.0.recall(member, &self.1)?;
        }
        while let Some(message) = self.0.poll_message(client.member()) {
            client.receive(&message, &mut ())?;
            travelled = true;
        }
        Ok(travelled)
    }
}
