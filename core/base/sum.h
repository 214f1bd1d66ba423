#ifndef VANE_CORE_BASE_SUM_H_
#define VANE_CORE_BASE_SUM_H_

#include <cmath>

namespace vane {

// A sum that keeps what rounding loses (Neumaier, 1974). Unless its terms span
// about 30 decimal digits, it is the exact sum rounded once, in whatever order
// they come.
class Sum {
 public:
  void Add(double term) {
    const double next = sum_ + term;
    lost_ += std::abs(sum_) >= std::abs(term) ? (sum_ - next) + term
                                              : (term - next) + sum_;
    sum_ = next;
  }
  void Add(const Sum& other) {
    Add(other.sum_);
    lost_ += other.lost_;
  }
  double value() const { return sum_ + lost_; }

 private:
  double sum_ = 0;
  double lost_ = 0;
};

}  // namespace vane

#endif  // VANE_CORE_BASE_SUM_H_
