//! What a view's technique makes of the casters that leave their method to it.

use crate::scene::caster_desc::Method;
use crate::scene::{Habit, Kinds, Scene};
use crate::settings::Technique;

/// `choose_method` in `shaders/view/check.comp` chooses among these for each caster.
#[derive(Debug, Clone, Copy)]
pub(super) struct Methods {
    /// For a small caster that is a character, is loose or has just moved.
    pub small: Method,
    /// For any other that is neither a character nor loose.
    pub still: Method,
    pub large_character: Method,
    pub large_loose: Method,
}

impl Methods {
    /// `large_caster` is in world units.
    pub fn new(technique: Technique, scene: &Scene, large_caster: f32) -> Self {
        let only = match technique {
            Technique::Auto => return Self::automatic(scene, large_caster),
            Technique::PerObject => Method::Tile,
            Technique::Pages => Method::Pages,
            Technique::Projector => Method::Projector,
            Technique::Planar => Method::Planar,
            Technique::Uniform | Technique::Lispsm | Technique::Psm | Technique::Cascades => {
                Method::SceneMap
            }
        };
        Self { small: only, still: only, large_character: only, large_loose: only }
    }

    fn automatic(scene: &Scene, large_caster: f32) -> Self {
        let if_any = |habit, method| match scene.may_be_large(habit, large_caster) {
            true => method,
            false => Method::Tile,
        };
        Self {
            small: Method::Tile,
            still: Method::Pages,
            large_character: if_any(Habit::Character, Method::Pages),
            large_loose: if_any(Habit::Loose, Method::SceneMap),
        }
    }

    /// The kinds under which the scene counts all casters that may make a request of these kinds.
    pub fn counted_as(&self, kinds: &[u32]) -> Kinds {
        let may_ask = |habit: &Habit| {
            let methods = match habit {
                Habit::Still => [self.still; 2],
                Habit::Mobile => [self.small, self.still],
                Habit::Character => [self.small, self.large_character],
                Habit::Loose => [self.small, self.large_loose],
            };
            methods.iter().any(|method| kinds.contains(&method.code()))
        };
        let habits = Habit::ALL.into_iter().filter(may_ask).map(Habit::kind);
        kinds.iter().copied().chain(habits).fold(Kinds::default(), Kinds::with)
    }
}
