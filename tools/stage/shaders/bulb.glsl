// Where a bulb's glow ends, in radii of the bulb.
const float GLOW_RADII = 24.0;
