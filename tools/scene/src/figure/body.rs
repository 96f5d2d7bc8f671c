//! The figure's shape and clothes, in metres.

use std::f32::consts::FRAC_PI_2;

use glam::{Affine3A, Vec3, Vec4, vec3};

use super::loft::{Chain, Loft, Ring, Solid, ellipsoid};
use super::{CHEST, FOOT, FOREARM, HEAD, PELVIS, SHIN, THIGH, TOES, UPPER_ARM};
use crate::Mesh;

/// Linear colours. The shirt's is the object's tint.
pub(crate) struct Look {
    skin: [f32; 3],
    hair: [f32; 3],
    trousers: [f32; 3],
    shoes: [f32; 3],
    long_hair: bool,
}

#[rustfmt::skip]
pub(crate) const LOOKS: [Look; 4] = [
    Look { skin: [0.72, 0.45, 0.31], hair: [0.09, 0.045, 0.02], trousers: [0.045, 0.08, 0.17], shoes: [0.75, 0.74, 0.7], long_hair: false },
    Look { skin: [0.8, 0.55, 0.42], hair: [0.42, 0.22, 0.06], trousers: [0.045, 0.047, 0.055], shoes: [0.3, 0.12, 0.05], long_hair: true },
    Look { skin: [0.25, 0.12, 0.065], hair: [0.015, 0.012, 0.012], trousers: [0.38, 0.3, 0.19], shoes: [0.05, 0.03, 0.02], long_hair: false },
    Look { skin: [0.52, 0.29, 0.17], hair: [0.025, 0.016, 0.012], trousers: [0.12, 0.2, 0.32], shoes: [0.75, 0.74, 0.7], long_hair: true },
];

const SHIRT: [Ring; 11] = [
    [0.945, 0.0, 0.0, 0.16, 0.105],
    [0.94, 0.0, 0.0, 0.174, 0.118],
    [1.0, 0.0, 0.002, 0.164, 0.112],
    [1.08, 0.0, 0.005, 0.15, 0.104],
    [1.17, 0.0, 0.008, 0.152, 0.108],
    [1.27, 0.0, 0.012, 0.164, 0.118],
    [1.35, 0.0, 0.008, 0.174, 0.113],
    [1.42, 0.0, -0.002, 0.184, 0.09],
    [1.458, 0.0, -0.008, 0.165, 0.068],
    [1.485, 0.0, -0.01, 0.09, 0.058],
    [1.5, 0.0, -0.01, 0.056, 0.052],
];
const SEAT: [Ring; 4] = [
    [0.815, 0.0, -0.004, 0.05, 0.045],
    [0.85, 0.0, -0.008, 0.135, 0.092],
    [0.91, 0.0, -0.006, 0.16, 0.106],
    [0.98, 0.0, 0.0, 0.15, 0.098],
];
const LEG: [Ring; 12] = [
    [0.09, 0.085, 0.0, 0.04, 0.044],
    [0.088, 0.085, 0.0, 0.047, 0.052],
    [0.19, 0.085, -0.003, 0.047, 0.052],
    [0.33, 0.085, -0.009, 0.057, 0.063],
    [0.43, 0.085, -0.003, 0.056, 0.06],
    [0.48, 0.085, 0.002, 0.056, 0.061],
    [0.52, 0.085, 0.004, 0.058, 0.063],
    [0.58, 0.085, 0.004, 0.063, 0.069],
    [0.7, 0.086, 0.004, 0.075, 0.083],
    [0.81, 0.086, 0.0, 0.082, 0.092],
    [0.89, 0.082, -0.002, 0.083, 0.094],
    [0.97, 0.075, 0.0, 0.072, 0.08],
];
const SLEEVE: [Ring; 7] = [
    [1.235, 0.2, 0.0, 0.042, 0.046],
    [1.23, 0.2, 0.0, 0.049, 0.053],
    [1.31, 0.195, 0.0, 0.053, 0.058],
    [1.385, 0.187, -0.002, 0.056, 0.062],
    [1.42, 0.175, -0.003, 0.053, 0.058],
    [1.445, 0.16, -0.005, 0.042, 0.048],
    [1.458, 0.14, -0.006, 0.022, 0.028],
];
/// From the fingertips up.
const ARM: [Ring; 11] = [
    [0.715, 0.198, 0.006, 0.007, 0.018],
    [0.74, 0.207, 0.005, 0.014, 0.033],
    [0.79, 0.213, 0.003, 0.019, 0.042],
    [0.84, 0.212, 0.002, 0.021, 0.036],
    [0.88, 0.211, 0.0, 0.02, 0.026],
    [0.96, 0.21, 0.0, 0.028, 0.032],
    [1.06, 0.208, 0.0, 0.037, 0.041],
    [1.11, 0.206, 0.0, 0.036, 0.039],
    [1.15, 0.204, 0.0, 0.036, 0.04],
    [1.22, 0.201, 0.0, 0.041, 0.045],
    [1.29, 0.196, 0.0, 0.042, 0.046],
];
/// From the base of the neck up.
const SKULL: [Ring; 10] = [
    [1.47, 0.0, -0.01, 0.052, 0.05],
    [1.515, 0.0, -0.004, 0.045, 0.047],
    [1.538, 0.0, 0.002, 0.046, 0.05],
    [1.546, 0.0, 0.02, 0.05, 0.072],
    [1.575, 0.0, 0.02, 0.064, 0.083],
    [1.615, 0.0, 0.014, 0.073, 0.092],
    [1.66, 0.0, 0.01, 0.077, 0.097],
    [1.7, 0.0, 0.008, 0.073, 0.093],
    [1.73, 0.0, 0.006, 0.057, 0.074],
    [1.748, 0.0, 0.004, 0.028, 0.038],
];
/// About the middle of the skull, before it is tipped back to clear the face.
const HAIR: [Ring; 6] = [
    [-0.012, 0.0, 0.0, 0.07, 0.09],
    [-0.008, 0.0, 0.0, 0.082, 0.107],
    [0.03, 0.0, 0.004, 0.086, 0.112],
    [0.065, 0.0, 0.008, 0.076, 0.099],
    [0.092, 0.0, 0.011, 0.054, 0.07],
    [0.105, 0.0, 0.012, 0.024, 0.032],
];
const LONG_HAIR: [Ring; 5] = [
    [1.485, 0.0, -0.055, 0.06, 0.025],
    [1.51, 0.0, -0.045, 0.086, 0.052],
    [1.58, 0.0, -0.032, 0.091, 0.072],
    [1.66, 0.0, -0.02, 0.089, 0.084],
    [1.72, 0.0, -0.008, 0.07, 0.075],
];
/// From the heel to the toe: how far forward, half the width, and half the height.
const SHOE: [[f32; 3]; 8] = [
    [-0.068, 0.02, 0.03],
    [-0.052, 0.038, 0.05],
    [0.0, 0.043, 0.054],
    [0.05, 0.045, 0.046],
    [0.105, 0.05, 0.031],
    [0.145, 0.048, 0.026],
    [0.185, 0.036, 0.021],
    [0.202, 0.018, 0.012],
];

pub(crate) fn mesh(look: &Look, name: String) -> Mesh {
    let mut loft = Loft::default();
    clothes(&mut loft, look);
    arms(&mut loft, look);
    head(&mut loft, look);
    loft.finish(name)
}

fn untinted(rgb: [f32; 3]) -> Vec4 {
    Vec3::from(rgb).extend(0.0)
}

fn clothes(loft: &mut Loft, look: &Look) {
    let trunk = Chain { first: PELVIS, then: &[(CHEST, 0.98, 1.25)] };
    loft.add(&Solid { roundness: 0.85, ..Solid::new(&SHIRT, 20, trunk, Vec4::ONE) });
    let sleeve = Chain { first: UPPER_ARM, then: &[(CHEST, 1.39, 1.5)] };
    loft.pair(&Solid::new(&SLEEVE, 12, sleeve, Vec4::ONE));

    let trousers = untinted(look.trousers);
    loft.add(&Solid { roundness: 0.85, ..Solid::new(&SEAT, 16, Chain::rigid(PELVIS), trousers) });
    let leg = Chain { first: SHIN, then: &[(THIGH, 0.44, 0.56), (PELVIS, 0.78, 0.96)] };
    loft.pair(&Solid::new(&LEG, 14, leg, trousers));

    // The stack is laid forwards, with each ring resting on the ground.
    let rings = SHOE.map(|[forward, half_width, half_height]| {
        [forward, 0.085, -half_height, half_width, half_height]
    });
    let foot = Chain { first: FOOT, then: &[(TOES, 0.09, 0.15)] };
    let bind_from_stack = Affine3A::from_rotation_x(FRAC_PI_2);
    loft.pair(&Solid {
        roundness: 0.7,
        bind_from_stack,
        ..Solid::new(&rings, 12, foot, untinted(look.shoes))
    });
}

fn arms(loft: &mut Loft, look: &Look) {
    let arm = Chain { first: FOREARM, then: &[(UPPER_ARM, 1.08, 1.18)] };
    loft.pair(&Solid::new(&ARM, 10, arm, untinted(look.skin)));
    let thumb = ellipsoid(vec3(0.2, 0.805, 0.04), vec3(0.012, 0.04, 0.014));
    loft.pair(&Solid::new(&thumb, 6, Chain::rigid(FOREARM), untinted(look.skin)));
}

fn head(loft: &mut Loft, look: &Look) {
    let (skin, hair, head) = (untinted(look.skin), untinted(look.hair), Chain::rigid(HEAD));
    loft.add(&Solid::new(&SKULL, 16, Chain { first: CHEST, then: &[(HEAD, 1.48, 1.54)] }, skin));
    loft.add(&Solid::new(
        &ellipsoid(vec3(0.0, 1.622, 0.104), vec3(0.014, 0.024, 0.018)),
        6,
        head,
        skin,
    ));
    loft.pair(&Solid::new(
        &ellipsoid(vec3(0.075, 1.632, 0.004), vec3(0.009, 0.026, 0.016)),
        6,
        head,
        skin,
    ));
    let eye = ellipsoid(vec3(0.031, 1.652, 0.095), vec3(0.009, 0.007, 0.006));
    loft.pair(&Solid::new(&eye, 6, head, untinted([0.02; 3])));

    let bind_from_stack =
        Affine3A::from_translation(vec3(0.0, 1.662, 0.0)) * Affine3A::from_rotation_x(-0.5);
    loft.add(&Solid { bind_from_stack, ..Solid::new(&HAIR, 16, head, hair) });
    if look.long_hair {
        loft.add(&Solid::new(&LONG_HAIR, 14, head, hair));
    }
}
