//! The camera's levels of detail.

use antumbra_scene::{Character, Reference, Scene};
use antumbra_stage::{Gpu, Output, Renderer, Shot};
use glam::{Vec3, vec3};

use crate::{SIZE, differing};

#[test]
fn a_far_crowd_is_simplified_and_looks_the_same_but_its_mask_is_of_the_full_meshes() {
    let mut scene = Scene::default().seen_from(vec3(0.0, 4.0, 26.0), Vec3::ZERO);
    scene.add_crowd(&Character::figure(), 400).unwrap();
    let mut renderer = Renderer::new(&Gpu::for_tests(), &scene).unwrap();
    let mut settings = renderer.settings().unwrap();
    (settings.atlas_size, settings.map_size) = (1024, 64);
    renderer.set_settings(&settings).unwrap();
    let mut both = |shot: Shot| {
        [true, false].map(|simplify| renderer.render(&scene, &Shot { simplify, ..shot }).unwrap())
    };

    let shot = Shot::new(&scene, SIZE, Output::Lit);
    let [coarse, full] = both(shot);
    let seen = Reference::trace(&scene, &shot.camera, SIZE).objects;
    let crowd = seen.iter().flatten().filter(|&&seen| scene.objects[seen as usize].character);
    let crowd = crowd.count();
    let far_apart = coarse.pixels.iter().zip(&full.pixels);
    let far_apart = far_apart.filter(|(a, b)| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 48));
    let far_apart = far_apart.count();
    assert!(crowd > 1000 && differing(&coarse, &full) > 0, "{crowd}");
    assert!(far_apart < crowd / 20, "{far_apart} of {crowd}");

    let [asked, full] = both(Shot { output: Output::Mask, ..shot });
    assert!(asked == full && full.grey().contains(&0));
}
