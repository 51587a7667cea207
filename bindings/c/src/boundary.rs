//! How a call reports its failure. No panic gets past it.

use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How a call ended. After a failure, `lychgate_error_code` and `lychgate_error_message` say more.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It did what it says.
    Ok = 0,
    /// A pointer is null that may not be. Nothing has changed.
    NullArgument = 1,
    /// Text is not UTF-8, or JSON is not of the expected form. Nothing has changed.
    InvalidArgument = 2,
    /// The engine refused, for the reason that its error code names.
    Refused = 3,
    /// A fault in Lychgate. The handle gives this from now on, and can only be freed.
    Panic = 4,
}

pub struct Failure {
    status: Status,
    code: &'static str,
    message: String,
}

pub type Result<T = ()> = std::result::Result<T, Failure>;

impl Failure {
    pub fn null(what: &str) -> Self {
        Self { status: Status::NullArgument, code: "nullArgument", message: format!("{what} is null") }
    }

    pub fn invalid(cause: impl ToString) -> Self {
        Self { status: Status::InvalidArgument, code: "invalidArgument", message: cause.to_string() }
    }

    fn panic(cause: &str) -> Self {
        Self { status: Status::Panic, code: "panic", message: cause.into() }
    }
}

impl<E: Into<lychgate::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        let error = error.into();
        Self { status: Status::Refused, code: error.code(), message: error.to_string() }
    }
}

thread_local! {
    /// The code and the message of the last failure.
    static LAST: RefCell<[CString; 2]> = RefCell::default();
}

/// The stable name of this thread's last failure, such as `tooOld`. It is yours to read until the next failure.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_error_code() -> *const c_char {
    last(0)
}

/// The cause of this thread's last failure, for people. It is yours to read until the next failure.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_error_message() -> *const c_char {
    last(1)
}

/// A C++ destructor may call after the thread's own storage has gone.
fn last(part: usize) -> *const c_char {
    LAST.try_with(|last| last.borrow()[part].as_ptr()).unwrap_or(c"".as_ptr())
}

pub fn call(work: impl FnOnce() -> Result) -> Status {
    let result = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let cause = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
        Err(Failure::panic(cause.unwrap_or("a panic")))
    });
    let Err(Failure { status, code, message }) = result else { return Status::Ok };
    let texts = [code, &message].map(|text| CString::new(text.replace('\0', " ")).unwrap_or_default());
    let _ = LAST.try_with(|last| last.replace(texts));
    status
}

/// What a handle points to.
pub struct Guarded<T> {
    inner: T,
    /// On during a call, so a panic leaves it on: `inner` may then be half changed.
    is_unsound: Cell<bool>,
}

impl<T> Guarded<T> {
    pub fn new(inner: T) -> Self {
        Self { inner, is_unsound: Cell::new(false) }
    }
}

/// A pointer to an editor or a sequencer, to read it or to change it.
pub trait Handle<'a> {
    type Inner;

    fn parts(self) -> (Self::Inner, &'a Cell<bool>);
}

impl<'a, T> Handle<'a> for &'a Guarded<T> {
    type Inner = &'a T;

    fn parts(self) -> (&'a T, &'a Cell<bool>) {
        (&self.inner, &self.is_unsound)
    }
}

impl<'a, T> Handle<'a> for &'a mut Guarded<T> {
    type Inner = &'a mut T;

    fn parts(self) -> (&'a mut T, &'a Cell<bool>) {
        (&mut self.inner, &self.is_unsound)
    }
}

/// Lets a type that C knows by name stand for the `Guarded` inside it.
macro_rules! handle {
    ($name:ty, $inner:ty) => {
        impl<'a> $crate::boundary::Handle<'a> for &'a $name {
            type Inner = &'a $inner;

            fn parts(self) -> (Self::Inner, &'a std::cell::Cell<bool>) {
                (&self.0).parts()
            }
        }

        impl<'a> $crate::boundary::Handle<'a> for &'a mut $name {
            type Inner = &'a mut $inner;

            fn parts(self) -> (Self::Inner, &'a std::cell::Cell<bool>) {
                (&mut self.0).parts()
            }
        }

        impl From<$inner> for $name {
            fn from(inner: $inner) -> Self {
                Self(Guarded::new(inner))
            }
        }
    };
}
pub(crate) use handle;

pub fn using<'a, H: Handle<'a>, T>(handle: Option<H>, work: impl FnOnce(H::Inner) -> Result<T>) -> Result<T> {
    let (inner, is_unsound) = handle.ok_or_else(|| Failure::null("the handle"))?.parts();
    if is_unsound.replace(true) {
        return Err(Failure::panic("an earlier call on this handle panicked"));
    }
    let result = work(inner);
    is_unsound.set(false);
    result
}

/// Zeroes a result. It is checked before any work, so that no message is taken with nowhere to put it.
pub fn place<T: Default>(out: Option<&mut MaybeUninit<T>>) -> Result<&mut T> {
    Ok(out.ok_or_else(|| Failure::null("the place for the result"))?.write(T::default()))
}

/// A call without a result.
pub fn run<'a, H: Handle<'a>>(handle: Option<H>, work: impl FnOnce(H::Inner) -> Result) -> Status {
    call(|| using(handle, work))
}

/// A call without a result, which the engine cannot refuse.
pub fn tell<'a, H: Handle<'a>>(handle: Option<H>, work: impl FnOnce(H::Inner)) -> Status {
    run(handle, |inner| {
        work(inner);
        Ok(())
    })
}

/// A call with a result.
pub fn answer<'a, H: Handle<'a>, T: Default>(
    handle: Option<H>,
    out: Option<&mut MaybeUninit<T>>,
    work: impl FnOnce(H::Inner) -> Result<T>,
) -> Status {
    call(|| {
        let out = place(out)?;
        using(handle, work).map(|result| *out = result)
    })
}

/// A call with a result that the caller need not take.
pub fn offer<'a, H: Handle<'a>, T: Default>(
    handle: Option<H>,
    out: Option<&mut MaybeUninit<T>>,
    work: impl FnOnce(H::Inner) -> Result<T>,
) -> Status {
    answer(handle, Some(out.unwrap_or(&mut MaybeUninit::uninit())), work)
}

/// A call that makes a handle.
pub fn create<T, H: From<T>>(
    out: Option<&mut MaybeUninit<Option<Box<H>>>>,
    make: impl FnOnce() -> Result<T>,
) -> Status {
    call(|| {
        let out = place(out)?;
        make().map(|inner| *out = Some(Box::new(inner.into())))
    })
}

pub fn free<H>(handle: Option<Box<H>>) {
    call(|| {
        drop(handle);
        Ok(())
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_spoils_only_its_handle() {
        let (mut spoilt, mut sound) = (Guarded::new(0), Guarded::new(0));
        assert_eq!(tell(Some(&mut spoilt), |_| panic!("a\0b")), Status::Panic);
        assert_eq!(LAST.take(), [c"panic", c"a b"].map(CString::from));
        assert_eq!(tell(Some(&mut spoilt), |number| *number = 1), Status::Panic);
        assert_eq!(tell(Some(&mut sound), |number| *number = 1), Status::Ok);
        assert_eq!((spoilt.inner, sound.inner), (0, 1));
    }
}
