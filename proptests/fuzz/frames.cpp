// One frame of a job is harmed on its way: in loading, in any engine, or in writing the output.
#include "harm.hpp"
#include "messaging/frame.hpp"

namespace weft::fuzz {
namespace {

constexpr std::size_t engines = fuzzed_engines.size();

class HarmfulTransport final : public Transport {
 public:
  HarmfulTransport(Transport& inner, FunctionRef<void(Bytes&)> pass) : inner_(inner), pass_(pass) {}

  WorkerId self() const override { return inner_.self(); }
  std::uint32_t workers() const override { return inner_.workers(); }
  void send(WorkerId to, Bytes frame) override {
    pass_(frame);
    inner_.send(to, std::move(frame));
  }
  Delivery receive() override { return inner_.receive(); }

 private:
  Transport& inner_;
  FunctionRef<void(Bytes&)> pass_;
};

void run(std::size_t variant, FunctionRef<void(Bytes&)> pass) {
  sim::FileSystem files;
  put_graph(files, variant % 2 == 1);
  Job job = job_on(fuzzed_engines.at(variant / 2 % engines));
  if (variant >= 2 * engines) {  // The cuts that have messages of their own.
    job.load.cut = is_edge_cut(job.load.cut) ? Cut::metis : variant % 2 == 0 ? Cut::hdrf : Cut::ne;
    job.load.limits.rows_per_loader = 4;
  }
  sim::simulate(cluster_of(2), files, [&](Runtime& sound) {
    HarmfulTransport transport(sound.transport, pass);
    Runtime runtime{sound.scheduler, transport,        sound.clock, sound.executor,
                    sound.storage,   sound.supervisor, sound.random};
    run_job(runtime, job);
  });
}

/// Mostly what the frame carries, since its envelope is most of its bytes.
void harm_frame(Script& script, Bytes& bytes) {
  Frame frame = decode_frame(bytes);
  if (frame.slices.empty() || script.below(4) == 0) return script.harm(bytes);
  Slice& slice = frame.slices[script.below(frame.slices.size())];
  Bytes data(slice.data.begin(), slice.data.end());
  script.harm(data);
  slice.data = data;
  bytes = encode_frame(frame);
}

}  // namespace
}  // namespace weft::fuzz

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace weft::fuzz;
  static std::array<std::size_t, 4 * engines> frames_of_variant{};
  Script script(data, size);
  const std::size_t variant = script.below(frames_of_variant.size());
  std::size_t& frames = frames_of_variant.at(variant);
  if (frames == 0) run(variant, [&](weft::Bytes&) { ++frames; });
  std::size_t until_harm = script.below(frames);
  expect_no_crash([&] {
    run(variant, [&](weft::Bytes& frame) {
      if (until_harm-- == 0) harm_frame(script, frame);
    });
  });
  return 0;
}
