//! [`lychgate::Sequencer`].

use lychgate::{MemberId, Revision};
use wasm_bindgen::prelude::*;

use crate::boundary::{Result, format, from_json, to_json};

#[wasm_bindgen]
extern "C" {
    /// The host's say on each change.
    #[wasm_bindgen(typescript_type = "{ judge(proposal: string): string | undefined }")]
    pub type Veto;

    /// Returns the reason, if the proposal is refused.
    #[wasm_bindgen(method)]
    fn judge(this: &Veto, proposal: &str) -> Option<String>;
}

#[wasm_bindgen]
pub struct Sequencer {
    pub(crate) inner: lychgate::Sequencer,
    polled_revision: Option<Revision>,
}

impl From<lychgate::Sequencer> for Sequencer {
    fn from(inner: lychgate::Sequencer) -> Self {
        Self { inner, polled_revision: None }
    }
}

#[wasm_bindgen]
impl Sequencer {
    pub fn open(file: &[u8]) -> Result<Sequencer> {
        Ok(lychgate::Sequencer::open(file)?.into())
    }

    pub fn from_xml(xml: &str) -> Result<Sequencer> {
        Ok(lychgate::Sequencer::from_xml(xml)?.into())
    }

    pub fn empty() -> Sequencer {
        lychgate::Sequencer::new().into()
    }

    pub fn with_identity(self, identity: &[u8]) -> Sequencer {
        self.inner.with_identity(identity).into()
    }

    /// Leaves the number of sound bytes in `sound_bytes`.
    pub fn restore(snapshot: &[u8], log: &[u8], sound_bytes: &mut [usize]) -> Result<Sequencer> {
        let (sequencer, sound) = lychgate::Sequencer::restore(snapshot, log)?;
        sound_bytes.fill(sound);
        Ok(sequencer.into())
    }

    pub fn snapshot(&self) -> Result<Vec<u8>> {
        Ok(self.inner.snapshot()?)
    }

    pub fn save(&self, extension: &str) -> Result<Vec<u8>> {
        Ok(self.inner.save(format(extension)?)?)
    }

    pub fn receive(&mut self, sender: u32, message: &[u8]) -> Result<()> {
        Ok(self.inner.receive(MemberId(sender), message)?)
    }

    pub fn receive_read_only(&mut self, sender: u32, message: &[u8]) -> Result<()> {
        Ok(self.inner.receive_read_only(MemberId(sender), message)?)
    }

    pub fn receive_with_veto(&mut self, sender: u32, message: &[u8], veto: &Veto) -> Result<()> {
        let judge = |proposal: &lychgate::Proposal| veto.judge(&to_json(proposal)).map_or(Ok(()), Err);
        Ok(self.inner.receive_with_veto(MemberId(sender), message, judge)?)
    }

    pub fn poll_log(&mut self) -> Option<Vec<u8>> {
        let (records, revision) = self.inner.poll_log()?;
        self.polled_revision = Some(revision);
        Some(records)
    }

    /// The last revision among the records that `poll_log` gave last.
    pub fn polled_revision(&self) -> String {
        to_json(&self.polled_revision)
    }

    pub fn confirm_stored(&mut self, revision: &str) -> Result<()> {
        Ok(self.inner.confirm_stored(from_json(revision)?)?)
    }

    pub fn poll_message(&mut self, member: u32) -> Option<Vec<u8>> {
        self.inner.poll_message(MemberId(member))
    }

    pub fn members(&self) -> String {
        to_json(&self.inner.members())
    }

    pub fn disconnect(&mut self, member: u32) {
        self.inner.disconnect(MemberId(member));
    }

    pub fn revision(&self) -> f64 {
        self.inner.revision().0 as f64
    }

    pub fn oldest_revision(&self) -> f64 {
        self.inner.oldest_revision().0 as f64
    }

    pub fn set_retention(&mut self, revisions: Option<u32>) {
        self.inner.set_retention(revisions);
    }

    pub fn trim(&mut self, horizon: &str) -> Result<()> {
        Ok(self.inner.trim(from_json(horizon)?)?)
    }

    pub fn set_recall(&mut self, is_on: bool) {
        self.inner.set_recall(is_on);
    }

    pub fn poll_recall(&mut self) -> String {
        to_json(&self.inner.poll_recall())
    }

    pub fn recall(&mut self, member: u32, records: &[u8]) -> Result<()> {
        Ok(self.inner.recall(MemberId(member), records)?)
    }

    pub fn digest(&self) -> String {
        self.inner.digest().to_string()
    }

    pub fn content_digest(&self) -> String {
        self.inner.content_digest().to_string()
    }
}
