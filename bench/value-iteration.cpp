// Textbook (Jacobi) value iteration for Test 2 of Alla, Falcone and Kalise (2015), the Van der Pol oscillator.
// Usage: value-iteration <nodes> <controls> <accuracy> <fixed point file>
// It sweeps until V is within `accuracy` of the given fixed point, and prints the sweeps and the seconds.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <vector>

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  const int n = std::atoi(argv[1]), controls = std::atoi(argv[2]);
  const double accuracy = std::atof(argv[3]);
  std::vector<double> fixedPoint(n * n);
  if (!std::ifstream(argv[4], std::ios::binary).read(reinterpret_cast<char*>(fixedPoint.data()), 8L * n * n)) return 2;

  const double dx = 4.0 / (n - 1), dt = 0.3 * dx, factor = std::exp(-dt), edge = 3.5;
  std::vector<double> u(controls), values(n * n, edge);
  for (int c = 0; c < controls; c++) u[c] = -1 + 2.0 * c / (controls - 1);
  for (int j = 1; j < n - 1; j++) std::fill_n(&values[j * n + 1], n - 2, 0.0);
  std::vector<double> next = values;

  const auto began = std::chrono::steady_clock::now();
  int sweeps = 0;
  for (double error = INFINITY; error > accuracy; values.swap(next)) {
    if (++sweeps > 50000) return 1;
    error = 0;
    for (int j = 1; j < n - 1; j++) {
      for (int i = 1; i < n - 1; i++) {
        const double x = -2 + i * dx, y = -2 + j * dx, drift = (1 - x * x) * y - x;
        double best = INFINITY;
        for (int c = 0; c < controls; c++) {
          const double p = i + 0.3 * y, q = j + 0.3 * (drift + u[c]);
          double landed = edge;
          if (p >= 0 && p <= n - 1 && q >= 0 && q <= n - 1) {
            const int left = std::min(int(p), n - 2), low = std::min(int(q), n - 2);
            const double a = p - left, b = q - low, *cell = &values[low * n + left];
            landed = (1 - b) * ((1 - a) * cell[0] + a * cell[1]) + b * ((1 - a) * cell[n] + a * cell[n + 1]);
          }
          best = std::min(best, landed);
        }
        next[j * n + i] = dt * (x * x + y * y) + factor * best;
        error = std::max(error, std::abs(next[j * n + i] - fixedPoint[j * n + i]));
      }
    }
  }
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - began;
  std::printf("{\"sweeps\": %d, \"seconds\": %.3f}\n", sweeps, seconds.count());
}
