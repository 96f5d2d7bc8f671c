// What every source's `select` pass binds after its draw list. Its own bindings start at 10.
#include "view/types.glsl"

layout(binding = 6, std140) uniform DetailBlock { Detail detail; };
READS_REQUESTS(7);
READS(8, Fit fits[]);
WRITES_OUTCOMES(9);

#include "view/detail.glsl"
