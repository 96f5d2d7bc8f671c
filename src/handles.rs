//! Generational handles, and the tables that they index.

use std::collections::BTreeSet;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(C)]
pub(crate) struct Key {
    pub index: u32,
    pub generation: u32,
}

pub(crate) trait Id: Copy {
    const KIND: &'static str;
    fn from_key(key: Key) -> Self;
    fn key(self) -> Key;
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident $kind:literal,)*) => {$(
        $(#[$doc])*
        ///
        /// Using it after its removal is an [`Error::StaleHandle`].
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(transparent)]
        pub struct $name(Key);

        impl Id for $name {
            const KIND: &'static str = $kind;

            fn from_key(key: Key) -> Self {
                Self(key)
            }

            fn key(self) -> Key {
                self.0
            }
        }
    )*};
}

ids! {
    /// A mesh, which any number of casters may share.
    MeshId "mesh",
    /// A texture whose alpha cuts holes in meshes.
    TextureId "texture",
    /// The host's own code for the casters' shaders.
    HookId "hook",
    /// Joint matrices and morph weights, which any number of casters may share.
    PoseId "pose",
    /// Something that casts a shadow.
    CasterId "caster",
    /// A lamp, or a sun besides the frame's own.
    LightId "light",
    /// One camera's shadows.
    ViewId "view",
}

impl CasterId {
    /// The number that shaders know this caster by, and its index in the buffers of
    /// [`Resources`](crate::Resources). A later caster may reuse it once this one is removed.
    pub fn shader_id(self) -> u32 {
        self.0.index
    }
}

impl LightId {
    /// The bits of a shader id that hold the light's index. The rest tell it from others that had that.
    pub(crate) const INDEX_BITS: u32 = 12;

    /// The number that receivers give to `antumbra_light_visibility`. It is no index, and never 0.
    /// Once the light is removed it reads as lit, even if a later light takes its place.
    pub fn shader_id(self) -> u32 {
        let tag = self.0.generation % (u32::MAX >> Self::INDEX_BITS) + 1;
        tag << Self::INDEX_BITS | self.0.index
    }
}

const _: () = assert!(crate::limits::LIGHTS <= 1 << LightId::INDEX_BITS);

/// Shared by all tables, so that a handle from one is stale in every other. 0 is never used.
fn next_generation() -> u32 {
    static LAST: AtomicU32 = AtomicU32::new(0);
    LAST.fetch_add(1, Ordering::Relaxed).wrapping_add(1).max(1)
}

pub(crate) struct Slots<I, T> {
    slots: Vec<Option<(u32, T)>>,
    /// The lowest is reused first, so that the table's end, up to which the GPU works, stays low.
    free: BTreeSet<u32>,
    id: PhantomData<I>,
}

impl<I, T> Default for Slots<I, T> {
    fn default() -> Self {
        Self { slots: Vec::new(), free: BTreeSet::new(), id: PhantomData }
    }
}

impl<I: Id, T> Slots<I, T> {
    pub fn len(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    /// One past the highest index that is in use.
    pub fn end(&self) -> usize {
        self.slots.len()
    }

    pub fn insert(&mut self, value: T) -> I {
        let index = self.free.pop_first().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() as u32 - 1
        });
        let generation = next_generation();
        self.slots[index as usize] = Some((generation, value));
        I::from_key(Key { index, generation })
    }

    pub fn get(&self, id: I) -> Result<&T> {
        match self.slots.get(id.key().index as usize) {
            Some(Some((generation, value))) if *generation == id.key().generation => Ok(value),
            _ => Err(Error::StaleHandle(I::KIND)),
        }
    }

    pub fn get_mut(&mut self, id: I) -> Result<&mut T> {
        match self.slots.get_mut(id.key().index as usize) {
            Some(Some((generation, value))) if *generation == id.key().generation => Ok(value),
            _ => Err(Error::StaleHandle(I::KIND)),
        }
    }

    pub fn remove(&mut self, id: I) -> Result<T> {
        let Key { index, generation } = id.key();
        let slot = self.slots.get_mut(index as usize);
        let taken = slot.and_then(|slot| slot.take_if(|(held, _)| *held == generation));
        let (_, value) = taken.ok_or(Error::StaleHandle(I::KIND))?;
        self.free.insert(index);
        while self.slots.pop_if(|slot| slot.is_none()).is_some() {
            self.free.pop_last();
        }
        Ok(value)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.slots.iter_mut().flatten().map(|(_, value)| value)
    }

    /// Each index's generation, or 0 where it is free.
    pub fn generations(&self) -> Vec<u32> {
        self.slots.iter().map(|slot| slot.as_ref().map_or(0, |slot| slot.0)).collect()
    }
}

/// A value that others refer to, and that cannot be removed while they do.
pub(crate) struct Counted<T> {
    pub value: T,
    pub users: usize,
}

impl<I: Id, T> Slots<I, Counted<T>> {
    pub fn insert_unused(&mut self, value: T) -> I {
        self.insert(Counted { value, users: 0 })
    }

    pub fn value(&self, id: I) -> Result<&T> {
        self.get(id).map(|counted| &counted.value)
    }

    /// Counts a user more, or one less. The handle has been checked.
    pub fn count(&mut self, id: I, change: isize) {
        if let Ok(counted) = self.get_mut(id) {
            counted.users = counted.users.saturating_add_signed(change);
        }
    }

    /// `users` is the word for what may refer to it.
    pub fn remove_unused(&mut self, id: I, users: &str) -> Result<T> {
        if self.get(id)?.users != 0 {
            let message = format!("this {} is still in use; remove its {users} first", I::KIND);
            return Err(Error::InvalidState(message));
        }
        self.remove(id).map(|counted| counted.value)
    }
}
