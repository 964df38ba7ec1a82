#pragma once

#include "core/formats/bytes.h"

namespace recourse {

// Unpacks `source` if it is gzipped, and otherwise passes it through.
ByteSource Gunzipped(ByteSource source);

// Packs what `produce` writes, in pieces of at most 1 MiB.
ByteProducer Gzipped(ByteProducer produce);

}  // namespace recourse
