//! Keeps GPU objects between frames. A new one costs a software driver more than drawing in it does.

use std::sync::{Mutex, PoisonError};

/// Objects that no frame is using, oldest first.
pub struct Pool<T>(Mutex<Vec<T>>);

impl<T> Pool<T> {
    pub fn new() -> Self {
        Self(Mutex::default())
    }

    pub fn take(&self, fits: impl Fn(&T) -> bool) -> Option<T> {
        let mut idle = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        idle.iter().rposition(fits).map(|index| idle.remove(index))
    }

    #[cfg(feature = "serve")]
    pub fn clear(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }

    /// A few more are kept than there are threads, so that frames of two or three sizes can take turns.
    pub fn give_back(&self, object: T) {
        let mut idle = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        idle.push(object);
        if idle.len() > rayon::current_num_threads() + 4 {
            idle.remove(0);
        }
    }
}
