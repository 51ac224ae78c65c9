// The yardstick for ALS: the same solves in a plain Eigen loop on two threads, with no engine.
// Usage: bare-als FILE RANK SWEEPS, for rows of user, item and rating. Prints seconds a sweep.
#include <Eigen/Cholesky>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <string>
#include <thread>
#include <utility>
#include <vector>

namespace {

struct Side {
  std::vector<std::vector<std::pair<std::uint32_t, float>>> ratings;
  /// A column for each: a bias, then the factors.
  Eigen::MatrixXf weights;

  void add(std::uint32_t own, std::uint32_t other, float rating) {
    if (own >= ratings.size()) ratings.resize(own + 1);
    ratings[own].emplace_back(other, rating);
  }
};

void solve_side(Side& side, const Side& other) {
  const Eigen::Index size = side.weights.rows();
  std::atomic<Eigen::Index> next = 0;
  const auto work = [&] {
    Eigen::MatrixXf rows;
    Eigen::VectorXf targets;
    Eigen::MatrixXf system(size, size);
    for (Eigen::Index own = 0; (own = next++) < side.weights.cols();) {
      const Eigen::Index count = std::ssize(side.ratings[own]);
      if (count == 0) continue;
      rows.resize(size, count);
      targets.resize(count);
      for (Eigen::Index i = 0; i < count; ++i) {
        rows.col(i) = other.weights.col(side.ratings[own][i].first);
        targets[i] = side.ratings[own][i].second - std::exchange(rows(0, i), 1);
      }
      system.setZero();
      system.diagonal().array() += 0.04F * static_cast<float>(count) + 7;
      system.selfadjointView<Eigen::Lower>().rankUpdate(rows);
      side.weights.col(own) = Eigen::LLT<Eigen::Ref<Eigen::MatrixXf>>(system).solve(rows * targets);
    }
  };
  const std::jthread helper(work);
  work();
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  std::array<Side, 2> sides;
  std::ifstream file(argv[1]);
  float rating = 0;
  for (std::uint32_t user = 0, item = 0; file >> user >> item >> rating;) {
    sides[0].add(user, item, rating - 3);
    sides[1].add(item, user, rating - 3);
  }
  for (Side& side : sides)
    side.weights = Eigen::MatrixXf::Random(std::stoi(argv[2]) + 1, std::ssize(side.ratings)) / 5;
  const int sweeps = std::stoi(argv[3]);
  const auto start = std::chrono::steady_clock::now();
  for (int half = 0; half < 2 * sweeps; ++half) solve_side(sides[half % 2], sides[1 - half % 2]);
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  std::printf("%f\n", taken.count() / sweeps);
  return file.eof() && sides[0].weights.allFinite() ? 0 : 1;
}
