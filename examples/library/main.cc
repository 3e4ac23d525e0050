#include <subfloor/subfloor.h>

#include <iostream>

int main() {
  const auto code = subfloor::LdpcCode::FromRecipe("tanner155");
  std::cout << "rank " << code.Rank() << ", girth " << code.Girth() << '\n';
  for (const subfloor::SetCount& sets : subfloor::CountAbsorbingSets(code, 8, 2)) {
    std::cout << sets.count << " (" << sets.a << ", " << sets.b << ") absorbing sets\n";
  }
  const subfloor::FrameErrors result = subfloor::SimulateAwgn(code, 3.0, 20000);
  std::cout << result.errors << " errors in " << result.frames << " frames, so the FER is "
            << result.low << " to " << result.high << '\n';
  std::cout << subfloor::RunJob("{code: tanner155, estimate: {channel: {ebn0: 3}}}");
}
