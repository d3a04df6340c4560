// The functions behind src/spmv/native-engine.ts.
#include <initializer_list>
#include <memory>
#include <string>

#include "node/binding.h"
#include "support/mapping.h"
#include "spmv/engine.h"

namespace damn::spmv {
namespace {

// The engine, and the memory that its parts point into.
struct State {
  std::optional<Mapping> mapping;
  std::vector<Napi::Reference<Napi::Value>> arrays;
  std::optional<Engine> engine;
};

// Null once closed.
using Handle = std::unique_ptr<State>;

Handle& handleOf(Napi::Value value) { return *value.As<Napi::External<Handle>>().Data(); }

State& stateOf(Napi::Value value) {
  require(handleOf(value) != nullptr, "the matrix is closed");
  return *handleOf(value);
}

Engine& engineOf(Napi::Value value) { return stateOf(value).engine.value(); }

// `names` are in the order of the enumeration.
template <class Enum>
Enum enumOf(Napi::Value value, std::initializer_list<const char*> names) {
  const auto found = std::find(names.begin(), names.end(), value.As<Napi::String>().Utf8Value());
  require(found != names.end(), "unknown name");
  return static_cast<Enum>(found - names.begin());
}

// A typed array, or a section of the mapping, which must hold `count` elements.
const void* arrayOf(State& state, Napi::Value value, uint64_t count, size_t elementBytes) {
  Span<uint8_t> bytes;
  if (value.IsTypedArray()) {
    bytes = spanOf<uint8_t>(value);
    state.arrays.push_back(Napi::Persistent(value));
  } else {
    const Napi::Object section = value.As<Napi::Object>();
    const uint64_t offset = integerOf(section["offset"]), length = integerOf(section["length"]);
    const Mapping& mapping = state.mapping.value();
    require(offset <= mapping.size() && length <= mapping.size() - offset, "a section lies outside the file");
    bytes = {mapping.data() + offset, length};
  }
  require(count <= bytes.size / elementBytes, "an array is too short");
  return bytes.data;
}

int widthOf(Napi::Value value, int widest) {
  const int64_t bits = integerOf(value);
  require((bits == 8 || bits == 16 || bits == 32 || bits == 64) && bits <= widest, "unknown width");
  return bits;
}

int heightOf(Layout layout, const Napi::Object& description) {
  if (layout != Layout::bsr) return layout == Layout::run ? kRunLength : 1;
  const int64_t size = integerOf(description["blockSize"]);
  require(size >= 2 && size <= 6, "unknown block size");
  return size;
}

Part partOf(State& state, const Matrix& matrix, const Napi::Object& description) {
  Part part{};
  part.layout = enumOf<Layout>(description["layout"], {"da-csr", "da-coo", "da-bsr", "da-run", "csr"});
  part.height = heightOf(part.layout, description);
  require(part.height == 1 || matrix.scalar == Scalar::float32 || matrix.scalar == Scalar::float64, "no such kernel");
  require(part.layout != Layout::plainCsr || matrix.symmetry == Symmetry::general, "no such kernel");
  part.count = integerOf(description["count"]);
  part.indexWidth = widthOf(description["indexWidth"], 32);
  part.offsets = arrayOf(state, description["offsets"], part.count, part.indexWidth / 8);
  if (part.layout == Layout::coo) {
    part.rows = static_cast<const uint32_t*>(arrayOf(state, description["rows"], part.count, sizeof(uint32_t)));
  } else {
    part.pointerWidth = widthOf(description["pointerWidth"], 64);
    part.pointers = arrayOf(state, description["pointers"], matrix.rowCount / part.height + 1, part.pointerWidth / 8);
  }
  const size_t valueBytes = withValueType(matrix.scalar, [](auto value) { return kValueBytes<decltype(value)>; });
  if (valueBytes > 0) part.values = arrayOf(state, description["values"], part.valueCount(), valueBytes);
  return part;
}

Matrix matrixOf(State& state, const Napi::Object& description) {
  const Napi::Array shape = description.Get("shape").As<Napi::Array>();
  const Napi::Array parts = description.Get("parts").As<Napi::Array>();
  Matrix matrix;
  matrix.rowCount = integerOf(shape[0u]);
  matrix.columnCount = integerOf(shape[1u]);
  matrix.symmetry = enumOf<Symmetry>(description["symmetry"], {"general", "symmetric", "skew-symmetric", "hermitian"});
  matrix.scalar =
      enumOf<Scalar>(description["scalarType"], {"pattern", "int8", "int16", "int32", "int64", "float8", "float16",
                                                 "float32", "float64", "complex[float32]", "complex[float64]"});
  require(std::min(matrix.rowCount, matrix.columnCount) >= 0, "a dimension is negative");
  require(std::max(matrix.rowCount, matrix.columnCount) <= INT32_MAX, "a dimension is too large");
  require(matrix.symmetry == Symmetry::general || matrix.rowCount == matrix.columnCount, "a triangle must be square");
  for (uint32_t index = 0; index < parts.Length(); index++) {
    matrix.parts.push_back(partOf(state, matrix, parts.Get(index).As<Napi::Object>()));
  }
  return matrix;
}

// (file?: {fd, offset, length}) → handle
Napi::Value open(const Napi::CallbackInfo& info) {
  auto state = std::make_unique<State>();
  if (info[0].IsObject()) {
    const Napi::Object file = info[0].As<Napi::Object>();
    state->mapping.emplace(integerOf(file["fd"]), integerOf(file["offset"]), integerOf(file["length"]),
                           Mapping::Access::read);
  }
  return Napi::External<Handle>::New(info.Env(), new Handle(std::move(state)),
                                     [](Napi::Env, Handle* handle) { delete handle; });
}

// (handle, matrix) → whether the parts keep the rules
Napi::Value load(const Napi::CallbackInfo& info) {
  State& state = stateOf(info[0]);
  Matrix matrix = matrixOf(state, info[1].As<Napi::Object>());
  const bool valid = inspect(matrix);
  if (valid) state.engine.emplace(std::move(matrix));
  return Napi::Boolean::New(info.Env(), valid);
}

// (handle, rows, cols)
Napi::Value setOrder(const Napi::CallbackInfo& info) {
  Engine& engine = engineOf(info[0]);
  const Span<uint32_t> rows = spanOf<uint32_t>(info[1]), columns = spanOf<uint32_t>(info[2]);
  require(int64_t(rows.size) == engine.matrix().rowCount, "the order of the rows has the wrong length");
  require(int64_t(columns.size) == engine.matrix().columnCount, "the order of the columns has the wrong length");
  engine.setOrder(rows.data, columns.data);
  return info.Env().Undefined();
}

template <class Real>
void multiplyAs(Engine& engine, Napi::Value xValue, Napi::Value yValue, const Call& call) {
  const Span<Real> x = spanOf<Real>(xValue), y = spanOf<Real>(yValue);
  require(int64_t(x.size) == engine.xLength(call.transposed), "x has the wrong length");
  require(int64_t(y.size) == engine.yLength(call.transposed), "y has the wrong length");
  engine.multiply(x.data, y.data, call);
}

// (handle, x, y, α.re, α.im, β.re, β.im, transposed, conjugate, permuted, threads)
Napi::Value multiply(const Napi::CallbackInfo& info) {
  const auto number = [&](int index) { return info[index].As<Napi::Number>().DoubleValue(); };
  const auto flag = [&](int index) { return info[index].As<Napi::Boolean>().Value(); };
  Engine& engine = engineOf(info[0]);
  const Call call{{number(3), number(4)}, {number(5), number(6)}, flag(7), flag(8), flag(9), int(integerOf(info[10]))};
  require(call.threads >= 1, "no threads");
  require(!call.permuted || engine.hasOrder(), "the order is not set");
  const bool isSingle = info[1].As<Napi::TypedArray>().TypedArrayType() == napi_float32_array;
  (isSingle ? multiplyAs<float> : multiplyAs<double>)(engine, info[1], info[2], call);
  return info.Env().Undefined();
}

// (handle)
Napi::Value close(const Napi::CallbackInfo& info) {
  handleOf(info[0]).reset();
  return info.Env().Undefined();
}

Napi::Value kernelName(const Napi::CallbackInfo& info) { return Napi::String::New(info.Env(), instructionSet()); }

const Export exports[] = {{"spmvOpen", open},         {"spmvLoad", load},   {"spmvSetOrder", setOrder},
                          {"spmvMultiply", multiply}, {"spmvClose", close}, {"spmvKernelName", kernelName}};

}  // namespace
}  // namespace damn::spmv
