//! Turns errors and panics into status codes and a message.

use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::input::required;
use super::vulkan::VkResult;
use crate::{Error, Result, Shadows};

/// Casters, the views that shadow them, and all their GPU resources.
pub struct AntumbraShadows {
    pub(super) shadows: Shadows,
    /// Whether a call panicked, and so may have left `shadows` half changed.
    pub(super) poisoned: bool,
}

/// What came of a call. Errors are negative, and later releases may add some.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(i32)]
pub enum AntumbraStatus {
    /// It did as asked.
    Ok = 0,
    /// There is no result yet, and nothing was written.
    NotReady = 1,
    /// An argument is malformed: a null pointer, a NaN, an index out of range, a singular matrix.
    InvalidInput = -1,
    /// A handle is 0, was removed, is of another kind, or comes from another AntumbraShadows.
    StaleHandle = -2,
    /// The call came at the wrong time, such as removing a mesh that a caster still uses.
    InvalidState = -3,
    /// A size or count is past one of the library's limits, or one of the device's.
    LimitExceeded = -4,
    /// The device, or this build of the library, lacks something.
    Unsupported = -5,
    /// The allocator could not provide memory.
    OutOfMemory = -6,
    /// A hook did not compile. The message is the compiler's.
    ShaderError = -7,
    /// A Vulkan call failed.
    VulkanError = -8,
    /// A bug in the library. Do not submit what it was recording. Only antumbra_destroy still works.
    InternalError = -9,
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
    static VULKAN_RESULT: Cell<VkResult> = const { Cell::new(VkResult::SUCCESS) };
}

/// The cause of the calling thread's last error, in UTF-8. Never NULL, and valid until that thread's
/// next error.
#[unsafe(no_mangle)]
pub extern "C" fn antumbra_error_message() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// What Vulkan returned in the calling thread's last ANTUMBRA_STATUS_VULKAN_ERROR, such as
/// VK_ERROR_DEVICE_LOST. VK_SUCCESS before the first.
#[unsafe(no_mangle)]
pub extern "C" fn antumbra_error_vulkan_result() -> VkResult {
    VULKAN_RESULT.get()
}

fn fail(status: AntumbraStatus, text: &str) -> AntumbraStatus {
    // The thread may be ending, in which case nobody can ask for the message.
    let _ = MESSAGE.try_with(|message| {
        message.replace(CString::new(text.replace('\0', " ")).unwrap_or_default())
    });
    status
}

/// Runs the body of a function.
pub(super) fn guard(body: impl FnOnce() -> Result<()>) -> AntumbraStatus {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => AntumbraStatus::Ok,
        Ok(Err(error)) => {
            if let Error::Vulkan { result, .. } = error {
                VULKAN_RESULT.set(result);
            }
            fail(AntumbraStatus::of(&error), &error.to_string())
        }
        Err(panic) => {
            let formatted = panic.downcast_ref::<String>().map(String::as_str);
            let text = formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
            fail(AntumbraStatus::InternalError, &format!("a bug in Antumbra: {text}"))
        }
    }
}

/// Runs the body of a function that takes the library's object.
pub(super) fn call(
    object: Option<&mut AntumbraShadows>,
    body: impl FnOnce(&mut Shadows) -> Result<()>,
) -> AntumbraStatus {
    if object.as_ref().is_some_and(|object| object.poisoned) {
        return fail(AntumbraStatus::InternalError, "an earlier call met a bug in Antumbra");
    }
    guard(|| {
        let object = required(object, "shadows")?;
        object.poisoned = true;
        let result = body(&mut object.shadows);
        object.poisoned = false;
        result
    })
}

/// As [`call`], for a body that says whether it had a result.
pub(super) fn poll(
    object: Option<&mut AntumbraShadows>,
    body: impl FnOnce(&mut Shadows) -> Result<bool>,
) -> AntumbraStatus {
    let mut ready = true;
    let status = call(object, |shadows| body(shadows).map(|found| ready = found));
    if ready { status } else { AntumbraStatus::NotReady }
}

/// As [`call`], for a body with one result. That is zero after an error.
pub(super) fn produce<T: Default>(
    object: Option<&mut AntumbraShadows>,
    (out, name): (Option<&mut T>, &str),
    body: impl FnOnce(&mut Shadows) -> Result<T>,
) -> AntumbraStatus {
    let out = out.map(|out| {
        *out = T::default();
        out
    });
    call(object, |shadows| {
        let out = required(out, name)?;
        body(shadows).map(|value| *out = value)
    })
}

impl AntumbraStatus {
    fn of(error: &Error) -> Self {
        match error {
            Error::InvalidInput(_) => Self::InvalidInput,
            Error::StaleHandle(_) => Self::StaleHandle,
            Error::InvalidState(_) => Self::InvalidState,
            Error::LimitExceeded(_) => Self::LimitExceeded,
            Error::Unsupported(_) => Self::Unsupported,
            Error::OutOfMemory(_) => Self::OutOfMemory,
            Error::Shader(_) => Self::ShaderError,
            Error::Vulkan { .. } => Self::VulkanError,
        }
    }
}
