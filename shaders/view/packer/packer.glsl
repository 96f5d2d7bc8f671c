// The settings of the packer's own passes.
layout(push_constant) uniform AtlasRules {
    float atlas_size;
    float filter_radius;
    float smallest; // texels along a tile's longer side, at the least
} tiling;

#include "view/packer/packing.glsl"
