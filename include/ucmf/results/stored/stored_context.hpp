#pragma once

#include "ucmf/context/context.hpp"
#include "ucmf/hdf5/writer.hpp"

namespace ucmf {

/// Collective. Writes `/model/context`.
void write_context_fit(h5::Writer& file, const ContextFit& fit);

/// `features` is the model's count. Throws InputError if the parts do not fit each other.
ContextFit read_context_fit(const h5::Reader& file, Index features);

}  // namespace ucmf
