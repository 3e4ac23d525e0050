#pragma once

namespace subfloor {

// A visitor for std::visit with a lambda for each alternative, so that a missing one does not
// compile.
template <typename... Lambdas>
struct Overloaded : Lambdas... {
  using Lambdas::operator()...;
};

template <typename... Lambdas>
Overloaded(Lambdas...) -> Overloaded<Lambdas...>;

}  // namespace subfloor
