//! Access tokens: JSON Web Tokens, signed with HMAC-SHA-256.

use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use hmac::{Hmac, KeyInit, Mac};
use lychgate::{Permit, Role};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::Sha256;

use crate::refusal::Refusal;

const KEY_BYTES: usize = 32;
/// How far the issuer's clock may be ahead.
const LEEWAY_SECONDS: f64 = 60.0;
/// In seconds this is the year 5138, and in milliseconds 1973.
const LATEST_EXPIRY: f64 = 1e11;
pub const EXPIRED: Refusal = Refusal::Unauthorized("the token has expired");
pub const REVOKED: Refusal = Refusal::Unauthorized("this person's access has been ended");
pub const READ_ONLY: Refusal = Refusal::Forbidden("the token only allows reading");

/// Each allows all that those before it do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Access {
    Read,
    Comment,
    Suggest,
    Edit,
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
    /// They are read from the claims by hand: another type under these names is ignored.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(rename = "iat", skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub issued: Option<f64>,
}

/// The key that signs, and then the old ones that are still accepted.
pub struct Keys {
    keys: Vec<Hmac<Sha256>>,
    audience: String,
}

impl Keys {
    pub fn new(secret: &str, old_secrets: &[String], audience: &str) -> Result<Self, String> {
        let key = |secret: &str| match Hmac::new_from_slice(secret.as_bytes()) {
            Ok(key) if secret.len() >= KEY_BYTES => Ok(key),
            _ => Err(format!("a key must have at least {KEY_BYTES} bytes")),
        };
        let old_secrets = old_secrets.iter().map(String::as_str).filter(|secret| !secret.is_empty());
        let keys = std::iter::once(secret).chain(old_secrets).map(key).collect::<Result<_, _>>()?;
        Ok(Self { keys, audience: audience.into() })
    }

    pub fn sign(&self, grant: &Grant) -> String {
        let [header, claims] = [serde_json::json!({ "alg": "HS256", "typ": "JWT" }), serde_json::json!(grant)]
            .map(|part| BASE64.encode(part.to_string()));
        let signed = format!("{header}.{claims}");
        let signature = self.keys[0].clone().chain_update(&signed).finalize().into_bytes();
        format!("{signed}.{}", BASE64.encode(signature))
    }

    pub fn verify(&self, token: &str) -> Result<Grant, Refusal> {
        let (claims, now) = (self.signed_claims(token)?, crate::unix_time().as_secs_f64());
        let incomplete = Refusal::Unauthorized("the token needs the claims document, sub, access and exp");
        let grant = Grant::deserialize(&claims).map_err(|_| incomplete)?;
        let is_for_us = match &claims["aud"] {
            Value::Null => true,
            Value::Array(audiences) => audiences.iter().any(|audience| *audience == *self.audience),
            audience => *audience == *self.audience,
        };
        if !is_for_us {
            return Err(Refusal::Unauthorized("the token's aud is not this server's --audience"));
        }
        if !claims["nbf"].is_null() && claims["nbf"].as_f64().is_none_or(|start| now + LEEWAY_SECONDS < start) {
            return Err(Refusal::Unauthorized("the token is not valid yet"));
        }
        if grant.expiry > LATEST_EXPIRY {
            return Err(Refusal::Unauthorized("the token's exp must be in seconds, not milliseconds"));
        }
        if grant.has_expired() {
            return Err(EXPIRED);
        }
        // A time of issue in the future would outlast a revocation.
        let issued = claims["iat"].as_f64().filter(|issued| *issued <= now + LEEWAY_SECONDS);
        Ok(Grant { name: claims["name"].as_str().map(String::from), issued, ..grant })
    }

    fn signed_claims(&self, token: &str) -> Result<Value, Refusal> {
        let unsigned = || Refusal::Unauthorized("the token is not signed with this server's key");
        let (signed, signature) = token.rsplit_once('.').ok_or_else(unsigned)?;
        let signature = BASE64.decode(signature).map_err(|_| unsigned())?;
        if !self.keys.iter().any(|key| key.clone().chain_update(signed).verify_slice(&signature).is_ok()) {
            return Err(unsigned());
        }
        let (header, claims) = signed.split_once('.').ok_or_else(unsigned)?;
        let header: Value = decode(header).ok_or_else(unsigned)?;
        if header["alg"] != "HS256" {
            return Err(unsigned());
        }
        if header.get("crit").is_some() {
            return Err(Refusal::Unauthorized("the token's crit names an extension, and this server knows none"));
        }
        Ok(decode(claims).unwrap_or_default())
    }
}

impl Grant {
    pub fn has_expired(&self) -> bool {
        self.expiry <= crate::unix_time().as_secs_f64()
    }

    pub fn time_left(&self) -> Duration {
        const YEAR_SECONDS: f64 = 365.0 * 86_400.0;
        Duration::from_secs_f64((self.expiry - crate::unix_time().as_secs_f64()).clamp(0.0, YEAR_SECONDS))
    }

    pub fn ensure(&self, needed: Access) -> Result<(), Refusal> {
        match self.access {
            access if access >= needed => Ok(()),
            Access::Read => Err(READ_ONLY),
            _ => Err(Refusal::Forbidden("this needs a token with more access")),
        }
    }

    /// What the sequencer lets its holder do.
    pub fn permit(&self) -> Permit {
        let permit = Permit::new(match self.access {
            Access::Read => Role::Read,
            Access::Comment => Role::Comment,
            Access::Suggest => Role::Suggest,
            Access::Edit | Access::Write => Role::Edit,
        });
        match &self.name {
            Some(name) => permit.named(name),
            None => permit,
        }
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
