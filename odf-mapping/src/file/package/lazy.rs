//! A package and its stored form, each made from the other when it is first needed.

use std::sync::{Arc, OnceLock};

use super::{Format, Package, Picture, Styles};
use crate::model::FileError;

/// Clones share the work.
#[derive(Clone, Debug)]
pub(crate) struct LazyPackage(Arc<Forms>);

/// At least one of the two is set.
#[derive(Debug)]
struct Forms {
    decoded: OnceLock<Result<Package, FileError>>,
    stored: OnceLock<Arc<[u8]>>,
}

impl LazyPackage {
    pub(crate) fn decoded(package: Package) -> Self {
        Self(Arc::new(Forms { decoded: Ok(package).into(), stored: OnceLock::new() }))
    }

    pub(crate) fn stored(bytes: &[u8]) -> Self {
        Self(Arc::new(Forms { decoded: OnceLock::new(), stored: Arc::<[u8]>::from(bytes).into() }))
    }

    pub(crate) fn get(&self) -> Result<&Package, FileError> {
        let decode = || Package::from_bytes(self.0.stored.get().map_or(&[], |bytes| bytes));
        self.0.decoded.get_or_init(decode).as_ref().map_err(FileError::clone)
    }

    pub(crate) fn bytes(&self) -> &Arc<[u8]> {
        self.0.stored.get_or_init(|| self.get().map(Package::to_bytes).unwrap_or_default().into())
    }

    /// See [`Package::save`].
    pub(crate) fn save(
        &self,
        format: Format,
        styles: &Styles,
        pictures: &[Picture],
        body: &str,
    ) -> Result<Vec<u8>, FileError> {
        self.get()?.save(format, styles, pictures, body)
    }
}
