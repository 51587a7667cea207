//! Who a member is: a name, a colour and a small payload, which are shared like their selection.

use serde::{Deserialize, Serialize};

use super::Editor;
use crate::{Error, MemberId};

const MAX_NAME_BYTES: usize = 256;
const MAX_PAYLOAD_BYTES: usize = 1024;

/// What a member says of themselves. Nobody vouches for it: show it as text, and grant nothing by it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Presence {
    /// At most 256 bytes, without control characters.
    pub name: String,
    /// A colour as `#rrggbb`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    pub color: Option<String>,
    /// Up to 1,024 bytes of the host's own, such as JSON with the address of an avatar.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    pub payload: Option<String>,
}

impl Presence {
    /// A member with this name.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Sets the colour.
    #[must_use]
    pub fn color(self, color: &str) -> Self {
        Self { color: Some(color.into()), ..self }
    }

    /// Sets the payload.
    #[must_use]
    pub fn payload(self, payload: &str) -> Self {
        Self { payload: Some(payload.into()), ..self }
    }

    fn check(&self) -> Result<(), &'static str> {
        let is_color = |color: &str| {
            color.strip_prefix('#').is_some_and(|hex| hex.len() == 6 && hex.bytes().all(|x| x.is_ascii_hexdigit()))
        };
        if self.name.len() > MAX_NAME_BYTES {
            Err("the name is over the limit of 256 bytes")
        } else if self.name.contains(char::is_control) {
            Err("the name holds a control character")
        } else if !self.color.as_deref().is_none_or(is_color) {
            Err("the colour is not of the form #rrggbb")
        } else if self.payload.as_ref().is_some_and(|payload| payload.len() > MAX_PAYLOAD_BYTES) {
            Err("the payload is over the limit of 1024 bytes")
        } else {
            Ok(())
        }
    }

    /// The name and the colour on a line each, and then the payload.
    fn to_profile(&self) -> String {
        let lines = [Some(&*self.name), Some(self.color.as_deref().unwrap_or("")), self.payload.as_deref()];
        lines.into_iter().flatten().collect::<Vec<_>>().join("\n")
    }

    /// Another editor may have skipped the checks.
    fn from_profile(profile: &str) -> Option<Self> {
        let mut lines = profile.splitn(3, '\n').map(String::from);
        let (name, color) = (lines.next()?, lines.next().filter(|color| !color.is_empty()));
        Some(Self { name, color, payload: lines.next() }).filter(|presence| presence.check().is_ok())
    }
}

impl Editor {
    /// Tells the others who this member is, or stops doing so. It is no part of history or of a snapshot.
    pub fn set_presence(&mut self, presence: Option<Presence>) -> Result<(), Error> {
        presence.iter().try_for_each(Presence::check).map_err(Error::InvalidPresence)?;
        self.client.set_profile(presence.map(|presence| presence.to_profile()).as_deref()).map_err(Error::of_sync)
    }

    /// What a connected member says of themselves. A change to it gives an [`Event::Selection`](crate::events::Event).
    pub fn presence(&self, member: MemberId) -> Option<Presence> {
        self.client.profile(member).and_then(Presence::from_profile)
    }

    /// The presence of all members who have one, this one's included.
    pub fn presences(&self) -> Vec<(MemberId, Presence)> {
        self.client
            .profiles()
            .filter_map(|(member, profile)| Some((member, Presence::from_profile(profile)?)))
            .collect()
    }
}
