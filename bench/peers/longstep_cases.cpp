// A problem generator for Athena++ with the flows of the benchmark, of which problem/flow names one. A run ends by
// writing x, y and the density of each cell to cells.bin, as doubles.
#include <cmath>
#include <cstdio>
#include <stdexcept>
#include <string>

#include "../athena.hpp"
#include "../coordinates/coordinates.hpp"
#include "../eos/eos.hpp"
#include "../hydro/hydro.hpp"
#include "../mesh/mesh.hpp"
#include "../parameter_input.hpp"

namespace {

struct Gas {
  Real density, speed, pressure;  // The speed is the same along x and y.
};

// The part of a cell that lies within a circle around the origin.
Real PartInside(Real x, Real y, Real width, Real radius) {
  const int samples = 16;
  int inside = 0;
  for (int a = 0; a < samples; a++)
    for (int b = 0; b < samples; b++)
      inside += std::hypot(x + width * ((a + 0.5) / samples - 0.5), y + width * ((b + 0.5) / samples - 0.5)) < radius;
  return static_cast<Real>(inside) / (samples * samples);
}

}  // namespace

// Every cell starts from its mean, which is what a finite volume holds.
void MeshBlock::ProblemGenerator(ParameterInput *input) {
  const std::string flow = input->GetString("problem", "flow");
  const auto number = [&](const char *name) { return input->GetOrAddReal("problem", name, 0); };
  const Gas first = {number("rho1"), 0, number("p1")}, second = {number("rho2"), 0, number("p2")};
  const Real edge = number("edge"), amplitude = number("amplitude"), width = pcoord->dx1f(is);
  const auto mix = [&](Real part) {
    return Gas{part * first.density + (1 - part) * second.density, 0,
               part * first.pressure + (1 - part) * second.pressure};
  };
  const Real damping = std::pow(std::sin(PI * width / 2) / (PI * width / 2), 2);

  for (int j = js; j <= je; j++) {
    for (int i = is; i <= ie; i++) {
      const Real x = pcoord->x1v(i), y = pcoord->x2v(j);
      Gas gas;
      if (flow == "tube")
        gas = mix(std::fmin(std::fmax((edge - x) / width + 0.5, 0), 1));
      else if (flow == "explosion")
        gas = mix(std::fabs(std::hypot(x, y) - edge) > width ? std::hypot(x, y) < edge : PartInside(x, y, width, edge));
      else if (flow == "wave")
        gas = {1 + amplitude * damping * std::sin(PI * (x + y)), 1, 1};
      else
        throw std::runtime_error("problem/flow must be tube, explosion or wave");

      phydro->u(IDN, ks, j, i) = gas.density;
      phydro->u(IM1, ks, j, i) = phydro->u(IM2, ks, j, i) = gas.density * gas.speed;
      phydro->u(IM3, ks, j, i) = 0;
      phydro->u(IEN, ks, j, i) = gas.pressure / (peos->GetGamma() - 1) + gas.density * gas.speed * gas.speed;
    }
  }
}

void Mesh::UserWorkAfterLoop(ParameterInput *) {
  std::FILE *file = std::fopen("cells.bin", "wb");
  if (file == nullptr) throw std::runtime_error("cells.bin cannot be written");
  for (int b = 0; b < nblocal; b++) {
    MeshBlock *block = my_blocks(b);
    for (int j = block->js; j <= block->je; j++) {
      for (int i = block->is; i <= block->ie; i++) {
        const double cell[] = {block->pcoord->x1v(i), block->pcoord->x2v(j), block->phydro->u(IDN, block->ks, j, i)};
        std::fwrite(cell, sizeof cell, 1, file);
      }
    }
  }
  std::fclose(file);
}
