//! What a scene does with its lights.

use crate::{Light, Scene};

impl Scene {
    /// The index in [`lights`](Self::lights) of the first sun that is not out. It is a frame's own sun.
    pub fn first_sun(&self) -> Option<usize> {
        self.lights.iter().position(|light| !light.is_lamp() && !light.is_out())
    }

    /// Whether it has lamps and no [`sun`](Self#structfield.sun).
    pub fn is_night(&self) -> bool {
        self.sun.is_none() && self.lights.iter().any(Light::is_lamp)
    }

    /// The radius of a frame's own sun, in degrees: [`sun_radius`](Self::sun_radius), or the first sun's, or 0.
    pub fn sun_radius_or_default(&self) -> f32 {
        self.sun_radius.or_else(|| Some(self.lights[self.first_sun()?].radius)).unwrap_or(0.0)
    }

    /// Gives every sun this angular radius, the default sun included.
    pub fn set_sun_radius(&mut self, degrees: f32) {
        self.sun_radius = Some(degrees);
        self.set_radius(degrees, |light| !light.is_lamp());
    }

    /// Gives this radius to every point and spot that the scene has now.
    pub fn set_lamp_radius(&mut self, metres: f32) {
        self.set_radius(metres, Light::is_lamp);
    }

    fn set_radius(&mut self, radius: f32, chosen: impl Fn(&Light) -> bool) {
        // A light that differed from what its node gave would stop following the node.
        let hung =
            self.motion.lights.iter_mut().flat_map(|hung| [&mut hung.at_origin, &mut hung.given]);
        for light in self.lights.iter_mut().chain(hung).filter(|light| chosen(light)) {
            light.radius = radius;
        }
    }

    /// Removes the points and the spots. The suns that remain are numbered anew.
    pub fn remove_lamps(&mut self) {
        self.retain_lights(|light| !light.is_lamp());
    }

    /// Removes every sun. The lamps that remain are numbered anew.
    pub fn remove_suns(&mut self) {
        self.retain_lights(Light::is_lamp);
        self.sun = None;
    }

    fn retain_lights(&mut self, keep: impl Fn(&Light) -> bool) {
        self.motion.torches.retain_mut(|torch| {
            let is_kept = self.lights.get(torch.light).is_some_and(&keep);
            torch.light = self.lights.iter().take(torch.light).filter(|light| keep(light)).count();
            is_kept
        });
        self.lights.retain(&keep);
        self.motion.lights.retain(|hung| keep(&hung.at_origin));
    }
}
