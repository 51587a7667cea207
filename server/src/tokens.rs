//! Access tokens: JSON Web Tokens, signed with HMAC-SHA-256.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use hmac::{Hmac, KeyInit, Mac};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::Sha256;

use crate::refusal::Refusal;

const KEY_BYTES: usize = 32;
pub const EXPIRED: Refusal = Refusal::Unauthorized("the token has expired");
pub const READ_ONLY: Refusal = Refusal::Forbidden("the token only allows reading");

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Access {
    Read,
    Write,
}

/// What a token says. Times are seconds since 1970.
#[derive(Debug, Serialize, Deserialize)]
pub struct Grant {
    pub document: String,
    #[serde(rename = "sub")]
    pub person: String,
    pub access: Access,
    #[serde(rename = "exp")]
    pub expiry: f64,
    #[serde(rename = "nbf", skip_serializing_if = "Option::is_none")]
    pub start: Option<f64>,
}

#[derive(Deserialize)]
struct Header {
    alg: String,
}

pub struct Key(Hmac<Sha256>);

impl Key {
    pub fn new(secret: &[u8]) -> Result<Self, String> {
        let key = Hmac::new_from_slice(secret).ok().filter(|_| secret.len() >= KEY_BYTES);
        key.map(Self).ok_or_else(|| format!("the key must have at least {KEY_BYTES} bytes"))
    }

    pub fn sign(&self, grant: &Grant) -> String {
        let [header, claims] = [serde_json::json!({ "alg": "HS256", "typ": "JWT" }), serde_json::json!(grant)]
            .map(|part| BASE64.encode(part.to_string()));
        let signed = format!("{header}.{claims}");
        let signature = self.0.clone().chain_update(&signed).finalize().into_bytes();
        format!("{signed}.{}", BASE64.encode(signature))
    }

    pub fn verify(&self, token: &str) -> Result<Grant, Refusal> {
        let unsigned = || Refusal::Unauthorized("the token is not signed with this server's key");
        let (signed, signature) = token.rsplit_once('.').ok_or_else(unsigned)?;
        let signature = BASE64.decode(signature).map_err(|_| unsigned())?;
        self.0.clone().chain_update(signed).verify_slice(&signature).map_err(|_| unsigned())?;

        let (header, claims) = signed.split_once('.').ok_or_else(unsigned)?;
        decode::<Header>(header).filter(|header| header.alg == "HS256").ok_or_else(unsigned)?;
        let grant: Grant =
            decode(claims).ok_or(Refusal::Unauthorized("the token needs the claims document, sub, access and exp"))?;
        if grant.start.is_some_and(|start| crate::unix_time().as_secs_f64() < start) {
            return Err(Refusal::Unauthorized("the token is not valid yet"));
        }
        if grant.has_expired() { Err(EXPIRED) } else { Ok(grant) }
    }
}

impl Grant {
    pub fn has_expired(&self) -> bool {
        self.expiry <= crate::unix_time().as_secs_f64()
    }
}

fn decode<T: DeserializeOwned>(part: &str) -> Option<T> {
    serde_json::from_slice(&BASE64.decode(part).ok()?).ok()
}

/// A number that nobody can guess.
pub fn random() -> Result<u128, Refusal> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|_| Refusal::Unreachable("system's source of randomness"))?;
    Ok(u128::from_le_bytes(bytes))
}
