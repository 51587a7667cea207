//! Work on whole documents, on threads of its own. Only a few do so at once, which bounds memory and processors.

use std::sync::Arc;

use tokio::sync::Semaphore;
use tracing::Span;

use crate::refusal::Refusal;

/// Even a small machine has room for short work beside long work.
const LEAST_BENCHES: usize = 4;

pub struct Workshop(Arc<Semaphore>);

impl Default for Workshop {
    fn default() -> Self {
        Self(Arc::new(Semaphore::new(std::thread::available_parallelism().map_or(0, usize::from).max(LEAST_BENCHES))))
    }
}

impl Workshop {
    /// The input is fetched only once there is room to work on it.
    pub async fn run<I: Send + 'static, T: Send + 'static>(
        &self,
        input: impl Future<Output = Result<I, Refusal>>,
        work: impl FnOnce(I) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let permit = self.0.clone().acquire_owned().await;
        let (input, span) = (input.await?, Span::current());
        let work = move || {
            let _permit = permit;
            span.in_scope(|| work(input))
        };
        tokio::task::spawn_blocking(work).await.map_err(|_| Refusal::Failed)?
    }
}
