// The bindings of src/read/packed/native-groups.ts and src/host/node/zstd.ts.
#include "node/pack-jobs.h"
#include "pack/unpack.h"
#include "pack/zstd.h"

namespace damn::bindings {
namespace {

using namespace pack;

const ZstdLibrary& library() {
  require(findZstd() != nullptr, "there is no zstd library");
  return *findZstd();
}

// hasZstd()
Napi::Value hasZstd(Arguments info) { return Napi::Boolean::New(info.Env(), findZstd() != nullptr); }

// zstdDecompress(frame, target) returns whether the frame filled the target.
Napi::Value zstdDecompress(Arguments info) {
  const auto frame = spanOf<uint8_t>(info[0]), target = spanOf<uint8_t>(info[1]);
  const ZstdContext context = makeContext(library().createDCtx, library().freeDCtx);
  const size_t size = library().decompressDCtx(context.get(), target.data, target.size, frame.data, frame.size);
  return Napi::Boolean::New(info.Env(), size == target.size);
}

// zstdCompress(jobs, threads), for jobs of {content, level, target}, returns the length of each frame.
Napi::Value zstdCompress(Arguments info) {
  struct Job {
    Span<uint8_t> content, target;
    int level;
    size_t length;
  };
  auto jobs = listOf(info[0], [](Napi::Object job) {
    return Job{spanOf<uint8_t>(job.Get("content")), spanOf<uint8_t>(job.Get("target")),
               static_cast<int>(integerOf(job.Get("level"))), 0};
  });
  const ZstdLibrary& zstd = library();
  std::vector<ZstdContext> contexts;
  while (contexts.size() < std::min<size_t>(jobs.size(), std::max<int64_t>(integerOf(info[1]), 1))) {
    contexts.push_back(makeContext(zstd.createCCtx, zstd.freeCCtx));
  }
  runJobs(jobs.size(), contexts.size(), [&](size_t index, int thread) {
    Job& job = jobs[index];
    job.length = zstd.compressCCtx(contexts[thread].get(), job.target.data, job.target.size, job.content.data,
                                   job.content.size, job.level);
    if (zstd.isError(job.length)) throw std::runtime_error("zstd could not compress");
  });
  Napi::Array lengths = Napi::Array::New(info.Env());
  for (const Job& job : jobs) lengths.Set(lengths.Length(), static_cast<double>(job.length));
  return lengths;
}

struct UnpackJob {
  Group group;
  Target target;
  Span<uint8_t> scratch;
  // Takes the place of the library where there is none.
  Napi::Value decompress;
  bool valid;
};

UnpackJob unpackJobOf(Napi::Object job, ValueType type, bool widen) {
  const auto field = [&](const char* name) {
    return static_cast<uint32_t>(integerOf(memberOf(job.Get("extent"), name)));
  };
  const auto bytes = spanOf<uint8_t>(job.Get("bytes")), scratch = spanOf<uint8_t>(job.Get("scratch"));
  const Group group{field("firstRow"), field("rowCount"), field("count"), bytes.data, bytes.size};
  const Batch batch = batchOf(job.Get("target"));
  require(batch.count == group.count && batch.lanes == static_cast<size_t>(type.count),
          "the target does not fit the group");
  adviseHugePages(scratch.data, scratch.size);
  adviseHugePages(batch.rows, 4 * batch.count);
  adviseHugePages(batch.cols, 4 * batch.count);
  adviseHugePages(batch.values, 8 * batch.count * batch.lanes);
  return {group, {batch.rows, nullptr, batch.cols, batch.values, widen}, scratch, job.Get("decompress"), false};
}

// Calls decompress(frameStart, frameLength, targetStart, targetLength), with places in the job's bytes and scratch.
size_t decompressInJavaScript(void* context, void* target, size_t capacity, const void* frame, size_t length) {
  const UnpackJob& job = *static_cast<UnpackJob*>(context);
  const auto number = [&](double value) { return Napi::Number::New(job.decompress.Env(), value); };
  const Napi::Value filled = job.decompress.As<Napi::Function>().Call(
      {number(static_cast<const uint8_t*>(frame) - job.group.bytes), number(length),
       number(static_cast<uint8_t*>(target) - job.scratch.data), number(capacity)});
  return flagOf(filled) ? capacity : 0;
}

// unpackGroups(jobs, component, widen) gives each job a thread, and returns whether each group was valid.
Napi::Value unpackGroups(Arguments info) {
  const ValueType type = valueTypeOf(info[1]);
  const bool widen = flagOf(info[2]);
  auto jobs = listOf(info[0], [&](Napi::Object job) { return unpackJobOf(job, type, widen); });
  const auto unpack = [&](UnpackJob& job, Decompressor zstd) {
    job.valid = unpackGroup(job.group, type, zstd, job.target, job.scratch.data, job.scratch.size) == nullptr;
  };
  if (!jobs.empty() && jobs[0].decompress.IsFunction()) {
    // Only this thread may call JavaScript.
    for (UnpackJob& job : jobs) unpack(job, {decompressInJavaScript, &job});
  } else {
    runJobs(jobs.size(), jobs.size(), [&](size_t index, int) {
      const ZstdContext context = makeContext(library().createDCtx, library().freeDCtx);
      unpack(jobs[index], {library().decompressDCtx, context.get()});
    });
  }
  Napi::Array valid = Napi::Array::New(info.Env());
  for (const UnpackJob& job : jobs) valid.Set(valid.Length(), job.valid);
  return valid;
}

// unpackScratchBytes(count, rowCount)
Napi::Value scratchBytes(Arguments info) {
  return numberOf(info, unpackScratchBytes(integerOf(info[0]), integerOf(info[1])));
}

const Export exports[] = {{"hasZstd", hasZstd},
                          {"zstdCompress", zstdCompress},
                          {"zstdDecompress", zstdDecompress},
                          {"unpackGroups", unpackGroups},
                          {"unpackScratchBytes", scratchBytes}};

}  // namespace
}  // namespace damn::bindings
