//! Checks what C hands over: pointers, handles, enums and structs that carry their size.

use std::borrow::Cow;
use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;

use crate::error::{Error, Result, require};
use crate::handles::{Id, Key};

pub(super) fn required<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.ok_or_else(|| Error::InvalidInput(format!("{name} is NULL")))
}

/// # Safety
/// `start` is null, or leads to `count` values that outlive the result.
pub(super) unsafe fn slice<'a, T>(start: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    require!(!start.is_null(), InvalidInput, "{name} is NULL");
    require!(start.is_aligned(), InvalidInput, "{name} is not aligned");
    let fits = std::alloc::Layout::array::<T>(count).is_ok();
    require!(fits, LimitExceeded, "{name} has {count} elements, which no memory holds");
    // SAFETY: as the caller promises, and as checked.
    Ok(unsafe { std::slice::from_raw_parts(start, count) })
}

/// As [`slice`], for an array that is read before the library checks its length.
///
/// # Safety
/// As [`slice`].
pub(super) unsafe fn limited<'a, T>(
    start: *const T,
    (count, limit): (u32, usize),
    name: &str,
) -> Result<&'a [T]> {
    require!(
        count as usize <= limit,
        LimitExceeded,
        "there are {count} {name}; the limit is {limit}"
    );
    // SAFETY: as the caller promises.
    unsafe { slice(start, count as usize, name) }
}

/// # Safety
/// `start` is null, or leads to text that ends with a zero and outlives the result.
pub(super) unsafe fn text<'a>(start: *const c_char) -> Option<Cow<'a, str>> {
    // SAFETY: as the caller promises.
    (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) }.to_string_lossy())
}

/// A handle as C holds it: the bytes of its key, so that arrays of them need no copy. No key is 0.
pub(super) fn bits(id: impl Id) -> u64 {
    let Key { index, generation } = id.key();
    bytemuck::cast([index, generation])
}

pub(super) fn id<I: Id>(bits: u64) -> I {
    let [index, generation] = bytemuck::cast(bits);
    I::from_key(Key { index, generation })
}

pub(super) fn optional_id<I: Id>(bits: u64) -> Option<I> {
    (bits != 0).then(|| id(bits))
}

/// # Safety
/// As [`slice`].
pub(super) unsafe fn ids<'a, I: Id>(start: *const u64, count: u32, name: &str) -> Result<&'a [I]> {
    const { assert!(size_of::<I>() == size_of::<u64>()) };
    // SAFETY: as the caller promises. An id is a transparent key, of which any bits are valid.
    unsafe { slice(start.cast(), count as usize, name) }
}

/// An enum of the header. It arrives in a `MaybeUninit`, since C may put any integer in it.
pub(super) trait Mirror: Copy + 'static {
    type Rust: Copy;
    const NAME: &'static str;
    const VALUES: &'static [(i32, Self::Rust)];

    fn of(value: Self::Rust) -> Self;
}

/// # Safety
/// `raw` holds an integer.
pub(super) unsafe fn known<E: Mirror>(raw: MaybeUninit<E>) -> Result<E::Rust> {
    const { assert!(size_of::<E>() == size_of::<i32>()) };
    // SAFETY: as the caller promises, and the sizes agree.
    let raw: i32 = unsafe { std::mem::transmute_copy(&raw) };
    let found = E::VALUES.iter().find(|value| value.0 == raw).map(|value| value.1);
    found.ok_or_else(|| Error::InvalidInput(format!("{raw} is not an {}", E::NAME)))
}

/// Ties an enum of the header to the Rust one with the same variants. Does not compile if it lacks one.
macro_rules! mirror {
    ($c:ident = $rust:ident: $($variant:ident),*) => {
        impl $crate::capi::input::Mirror for $c {
            type Rust = $rust;
            const NAME: &'static str = stringify!($c);
            const VALUES: &'static [(i32, $rust)] = &[$((Self::$variant as i32, $rust::$variant)),*];

            fn of(value: $rust) -> Self {
                match value {
                    $($rust::$variant => Self::$variant),*
                }
            }
        }
    };
}
pub(super) use mirror;

/// A struct whose first field is its size, so that later releases can append fields.
///
/// To append one, leave `FIRST_SIZE` as it is, start the field at or past the old size (never in its
/// padding), and let zero mean what the library did before it had the field.
///
/// # Safety
/// It is `repr(C)`, starts with a `u32`, and is valid when all zero.
pub(super) unsafe trait Tagged: Copy {
    const NAME: &'static str;
    /// The end of its last field in the first release that had it.
    const FIRST_SIZE: usize;

    /// Sets the defaults that are not zero.
    fn set_defaults(&mut self) {}

    fn defaults() -> Self {
        // SAFETY: as the implementor promises.
        let mut value: Self = unsafe { std::mem::zeroed() };
        value.set_defaults();
        value
    }
}

pub(super) const fn size_of_field<S, F>(_: fn(&S) -> &F) -> usize {
    size_of::<F>()
}

/// The offset just past a field of `Self`.
macro_rules! end_of {
    ($field:ident) => {
        std::mem::offset_of!(Self, $field)
            + $crate::capi::input::size_of_field(|it: &Self| &it.$field)
    };
}
pub(super) use end_of;

fn check_size<T: Tagged>(size: usize) -> Result<()> {
    // A size beyond this is not a later release's, but a struct that nobody initialised.
    const LARGEST: usize = 4096;
    require!(
        (T::FIRST_SIZE..=LARGEST).contains(&size),
        InvalidInput,
        "the size of the {} is given as {size}; pass its sizeof, and fill in a description with its \
         init function first",
        T::NAME
    );
    Ok(())
}

/// The host's struct, with defaults for the fields that its header lacks.
///
/// # Safety
/// `source` is null, or leads to as many bytes as its first field says.
pub(super) unsafe fn read<T: Tagged>(source: *const T) -> Result<T> {
    // SAFETY: as the caller promises. No more is copied than both structs hold.
    unsafe {
        let size = slice(source.cast::<u32>(), 1, T::NAME)?[0] as usize;
        check_size::<T>(size)?;
        let (source, shared) = (source.cast::<u8>(), size.min(size_of::<T>()));
        require!(
            slice(source.add(shared), size - shared, T::NAME)?.iter().all(|&byte| byte == 0),
            Unsupported,
            "the {} sets a field that this release of Antumbra does not have",
            T::NAME
        );
        let mut value = T::defaults();
        source.copy_to_nonoverlapping((&raw mut value).cast(), shared);
        Ok(value)
    }
}

/// Fills the host's struct, with zeros for the fields that this release lacks.
///
/// # Safety
/// `target` is null, or leads to `size` bytes.
pub(super) unsafe fn write<T: Tagged>(target: *mut T, size: usize, value: &T) -> Result<()> {
    require!(!target.is_null(), InvalidInput, "{} is NULL", T::NAME);
    check_size::<T>(size)?;
    let (bytes, shared) = (target.cast::<u8>(), size.min(size_of::<T>()));
    // SAFETY: as the caller promises. No more is copied than both structs hold.
    unsafe {
        bytes.copy_from_nonoverlapping(std::ptr::from_ref(value).cast(), shared);
        bytes.add(shared).write_bytes(0, size - shared);
        bytes.cast::<u32>().write_unaligned(size as u32);
    }
    Ok(())
}

/// The body of an init function. A wrong size is reported when the struct is used.
///
/// # Safety
/// As [`write`].
pub(super) unsafe fn init<T: Tagged>(target: *mut T, size: usize) {
    // SAFETY: as the caller promises.
    unsafe {
        if write(target, size, &T::defaults()).is_err() && !target.is_null() && size >= 4 {
            target.cast::<u32>().write_unaligned(0);
        }
    }
}
