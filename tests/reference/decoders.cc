#include "tests/reference/decoders.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace subfloor::reference {
namespace {

// The LLR of the sum of two bits.
double BoxPlus(double a, double b) {
  const double sign = (a < 0) == (b < 0) ? 1 : -1;
  return sign * std::min(std::abs(a), std::abs(b)) + std::log1p(std::exp(-std::abs(a + b))) -
         std::log1p(std::exp(-std::abs(a - b)));
}

int Plus(int q, int a, int b) { return q == 3 ? (a + b) % 3 : a ^ b; }

double Llr(const std::vector<double>& belief) { return belief[0] - belief[1]; }

}  // namespace

Decoder::Decoder(const Code& code, const DecoderSettings& settings, Beliefs channel)
    : code_(code),
      settings_(settings),
      clip_(EffectiveClip(settings, code.q())),
      channel_(std::move(channel)),
      from_check_(code.edges(), std::vector<double>(code.q())) {
  if (!settings.fixed) return;
  for (std::vector<double>& belief : channel_) {
    belief = code.q() > 2 ? RoundedFromLikeliest(belief)
                          : std::vector<double>{Rounded(Llr(belief), settings.channel_bits), 0};
    if (code.q() == 2 && settings.schedule == Schedule::kLayered) totals_.push_back(belief[0]);
  }
}

double Decoder::Rounded(double llr, std::optional<int> bits) const {
  if (!settings_.fixed) return llr;
  const double step = settings_.fixed->step();
  const double most = (bits ? (1 << (*bits - 1)) - 1 : settings_.fixed->max_steps()) * step;
  return std::clamp(std::round(llr / step) * step, -most, most);
}

std::vector<double> Decoder::RoundedFromLikeliest(std::vector<double> logs) const {
  const double top = *std::max_element(logs.begin(), logs.end());
  for (double& log : logs) log = Rounded(log - top);
  return logs;
}

std::vector<double> Decoder::Extrinsic(int variable) const {
  std::vector<double> sum = Sum(variable, -1);
  for (int x = 0; x < code_.q(); ++x) sum[x] -= channel_[variable][x];
  return sum;
}

// The first `before` messages are combined from the left, and the rest from the right.
double Decoder::SoftXor(std::vector<double> others, size_t before) const {
  const auto correction = [&](double x) { return Rounded(std::log1p(std::exp(-std::abs(x)))); };
  const auto combine = [&](double a, double b) {
    return (a * b < 0 ? -1 : 1) * std::min(std::abs(a), std::abs(b)) + correction(a + b) -
           correction(a - b);
  };
  for (double& llr : others) llr = Rounded(llr);
  const auto middle = others.begin() + static_cast<ptrdiff_t>(before);
  const double left = std::accumulate(others.begin(), middle, 1e9, combine);
  const double right =
      std::accumulate(others.rbegin(), std::reverse_iterator(middle), 2e9, combine);
  return std::clamp(combine(left, right), -clip_, clip_);
}

double Decoder::SaturatedTotal(double llr) const {
  const int reach = settings_.fixed->max_steps() * std::max(2, code_.max_variable_degree());
  if (settings_.total_bits) return Rounded(llr, settings_.total_bits);
  if (settings_.fixed->max_steps() > 2047) return Rounded(llr, 24);
  const double most = (reach <= 127 ? 127 : 32767) * settings_.fixed->step();
  return std::clamp(llr, -most, most);
}

std::vector<double> Decoder::Sum(int variable, int left_out_edge) const {
  if (!totals_.empty()) {
    const double own = left_out_edge < 0 ? 0 : Llr(from_check_[left_out_edge]);
    return {SaturatedTotal(totals_[variable] - own), 0};
  }
  if (settings_.total_bits && left_out_edge >= 0)
    return {SaturatedTotal(Llr(Sum(variable, -1))) - Llr(from_check_[left_out_edge]), 0};
  std::vector<double> sum = channel_[variable];
  for (const int edge : code_.variable_edges(variable)) {
    if (edge == left_out_edge) continue;
    for (int x = 0; x < code_.q(); ++x) sum[x] += from_check_[edge][x];
  }
  return sum;
}

std::vector<double> Decoder::ToCheck(int edge) const {
  const std::vector<double> sum = Sum(code_.variable(edge), edge);
  return code_.q() > 2 ? RoundedFromLikeliest(sum) : sum;
}

double Decoder::OfIteration(const std::vector<double>& list, double otherwise) const {
  if (list.empty()) return otherwise;
  return iterations_ < list.size() ? list[iterations_] : list.back();
}

double Decoder::Times(double size, double factor) const {
  if (!settings_.fixed) return size * factor;
  const double step = settings_.fixed->step();
  return std::floor(size / step * std::round(factor * 32768) / 32768 + 0.5) * step;
}

void Decoder::WeighChannel() {
  if (received_.empty()) received_ = channel_;
  const double weight = OfIteration(settings_.channel_weights, 1);
  for (int v = 0; v < code_.n(); ++v) {
    const double llr = Llr(received_[v]);
    const double weighted =
        Rounded(std::copysign(Times(std::abs(llr), weight), llr), settings_.channel_bits);
    if (!totals_.empty()) totals_[v] = SaturatedTotal(totals_[v] + weighted - Llr(channel_[v]));
    channel_[v] = {weighted, 0};
  }
}

bool Decoder::IsSatisfied(int check) const {
  int product = 1;
  for (const int v : code_.check_variables(check)) {
    const double total = Llr(Sum(v, -1));
    product *= total == 0 ? 0 : (total > 0 ? 1 : -1);
  }
  return product > 0;
}

double Decoder::BinaryRule(const std::vector<double>& others, bool satisfied) const {
  double result = 1e9;
  if (settings_.algorithm == Algorithm::kSumProduct) {
    for (const double llr : others) result = BoxPlus(result, llr);
    return std::clamp(result, -clip_, clip_);
  }
  double scale = OfIteration(settings_.scales, settings_.scale);
  if (!satisfied) scale = OfIteration(settings_.unsatisfied_scales, scale);
  const double offset = OfIteration(settings_.offsets, settings_.offset);
  double sign = 1;
  for (const double llr : others) {
    result = std::min(result, std::abs(llr));
    if (llr < 0) sign = -sign;
  }
  return sign * std::clamp(Times(Rounded(result), scale) - offset, 0.0, clip_);
}

// The distribution of the sum of the other edges' label * value, by direct convolution.
std::vector<double> Decoder::Convolve(int check, const std::vector<std::vector<double>>& incoming,
                                      int edge) const {
  const Field& field = code_.field();
  std::vector<double> sum(code_.q());
  sum[0] = 1;
  for (int other = code_.first_edge(check); other < code_.end_edge(check); ++other) {
    if (other == edge) continue;
    const std::vector<double>& logs = incoming[other];
    const double top = *std::max_element(logs.begin(), logs.end());
    std::vector<double> next(code_.q());
    for (int x = 0; x < code_.q(); ++x) {
      const double weight = std::exp(logs[x] - top);
      const int term = field.Multiply(code_.label(other), x);
      for (int s = 0; s < code_.q(); ++s) next[Plus(code_.q(), s, term)] += sum[s] * weight;
    }
    sum = next;
  }
  const double top = *std::max_element(sum.begin(), sum.end());
  std::vector<double> message(code_.q());
  for (int x = 0; x < code_.q(); ++x) {
    const int term = field.Multiply(code_.label(edge), x);
    message[x] =
        Rounded(std::max(std::log(sum[code_.q() == 3 ? (3 - term) % 3 : term] / top), -clip_));
  }
  return message;
}

void Decoder::UpdateCheck(int check, const std::vector<std::vector<double>>& incoming,
                          bool satisfied) {
  for (int edge = code_.first_edge(check); edge < code_.end_edge(check); ++edge) {
    if (code_.q() > 2) {
      from_check_[edge] = Convolve(check, incoming, edge);
      continue;
    }
    std::vector<double> others;
    for (int other = code_.first_edge(check); other < code_.end_edge(check); ++other) {
      if (other != edge) others.push_back(Llr(incoming[other]));
    }
    from_check_[edge] = {settings_.algorithm == Algorithm::kSoftXor
                             ? SoftXor(others, edge - code_.first_edge(check))
                             : BinaryRule(others, satisfied),
                         0};
    if (!totals_.empty()) {
      totals_[code_.variable(edge)] = SaturatedTotal(Llr(incoming[edge]) + from_check_[edge][0]);
    }
  }
}

void Decoder::Iterate(Range checks) {
  if (!settings_.channel_weights.empty()) WeighChannel();
  std::vector<std::vector<double>> incoming(code_.edges());
  std::vector<bool> satisfied(code_.checks());
  const auto look = [&](int check) {
    for (int edge = code_.first_edge(check); edge < code_.end_edge(check); ++edge)
      incoming[edge] = ToCheck(edge);
    satisfied[check] = settings_.unsatisfied_scales.empty() || IsSatisfied(check);
  };
  const bool layered = settings_.schedule == Schedule::kLayered;
  for (int check = checks.first; check < checks.end && !layered; ++check) look(check);
  for (int turn = checks.first; turn < checks.end; ++turn) {
    const int check = turns_.empty() ? turn : turns_[turn];
    if (layered) look(check);
    UpdateCheck(check, incoming, satisfied[check]);
  }
  ++iterations_;
}

int Decoder::Decode() {
  for (int iteration = 1;; ++iteration) {
    Iterate();
    if (iteration == settings_.iterations || IsCodeword(code_, Decisions())) return iteration;
  }
}

std::vector<Symbol> Decoder::Decisions() const {
  std::vector<Symbol> word(code_.n());
  for (int v = 0; v < code_.n(); ++v) {
    const std::vector<double> belief = Sum(v, -1);
    const auto rival = std::max_element(belief.begin() + 1, belief.end());
    if (*rival >= belief[0]) word[v] = rival - belief.begin();
  }
  return word;
}

double Decoder::Margin(int variable) const {
  std::vector<double> belief = Sum(variable, -1);
  std::sort(belief.rbegin(), belief.rend());
  return belief[0] - belief[1];
}

bool Satisfies(const Code& code, const std::vector<Symbol>& word, Range checks) {
  std::vector<Symbol> syndrome(code.checks());
  for (const Entry& entry : code.Entries()) {
    syndrome[entry.check] = Plus(code.q(), syndrome[entry.check],
                                 code.field().Multiply(entry.label, word[entry.variable]));
  }
  return std::count(syndrome.begin() + checks.first, syndrome.begin() + checks.end, 0) ==
         checks.size();
}

WrongWord NonZero(const std::vector<Symbol>& word) {
  WrongWord wrong;
  for (int v = 0; v < std::ssize(word); ++v) {
    if (word[v] != 0) wrong.push_back({v, word[v]});
  }
  return wrong;
}

}  // namespace subfloor::reference
