// The layouts by name.
#include "spmv/slice-part.h"
#include "spmv/strip-part.h"

namespace damn::spmv {

std::unique_ptr<Part> readPart(const Matrix& matrix, PartReader& reader) {
  const std::string& name = reader.layout();
  if (name == "da-csr") return std::make_unique<StripPart>(matrix, reader, StripLayout::csr);
  if (name == "da-coo") return std::make_unique<StripPart>(matrix, reader, StripLayout::coo);
  if (name == "da-bsr") return std::make_unique<StripPart>(matrix, reader, StripLayout::bsr);
  if (name == "da-run") return std::make_unique<StripPart>(matrix, reader, StripLayout::run);
  if (name == "da-slice") return std::make_unique<SlicePart>(matrix, reader);
  if (name == "dense") return readDensePart(matrix, reader);
  if (name == "csr") return readCsrPart(matrix, reader);
  if (name == "plain-csr") return std::make_unique<StripPart>(matrix, reader, StripLayout::plainCsr);
  throw Error("UNSUPPORTED_FEATURE", "a part has a layout that this version does not know");
}

}  // namespace damn::spmv
