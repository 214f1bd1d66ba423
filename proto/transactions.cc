#include "proto/transactions.h"

#include <string>

#include "core/base/reason.h"

namespace vane {
namespace {

// The fields that conditions and writes share.
template <typename Item, typename Message>
Item& AddItem(const Message& message, std::vector<Item>& items) {
  Item& item =
      items.emplace_back(Item{message.graph(), message.u(), message.v()});
  if (message.has_time()) item.time = message.time();
  if (message.has_weight()) item.weight = message.weight();
  return item;
}

template <typename Item, typename Message>
Message& SetItem(const Item& item, Message* message) {
  message->set_graph(item.graph);
  message->set_u(item.u);
  message->set_v(item.v);
  if (item.time) message->set_time(*item.time);
  if (item.weight) message->set_weight(*item.weight);
  return *message;
}

}  // namespace

Transaction FromProto(const v1::Transaction& message) {
  Transaction transaction;
  for (const v1::Condition& given : message.require()) {
    Condition& condition = AddItem(given, transaction.require);
    if (given.has_present()) condition.present = given.present();
    if (given.has_degree_below()) condition.degree_below = given.degree_below();
    if (given.has_path()) condition.path = given.path();
    condition.incoming = given.incoming();
    condition.max_hops = given.max_hops();
  }
  for (const v1::EdgeWrite& given : message.writes())
    AddItem(given, transaction.writes).remove = given.remove();
  return transaction;
}

void ToProto(const Transaction& transaction, v1::Transaction* message) {
  for (const Condition& condition : transaction.require) {
    v1::Condition& added = SetItem(condition, message->add_require());
    if (condition.present) added.set_present(*condition.present);
    if (condition.degree_below) added.set_degree_below(*condition.degree_below);
    if (condition.path) added.set_path(*condition.path);
    added.set_incoming(condition.incoming);
    added.set_max_hops(condition.max_hops);
  }
  for (const EdgeWrite& write : transaction.writes)
    SetItem(write, message->add_writes()).set_remove(write.remove);
}

TransactionResult FromProto(const v1::TransactionResult& message) {
  TransactionResult result;
  if (message.has_failed()) result.failed = message.failed();
  for (const int outcome : message.outcomes())
    result.outcomes.push_back(static_cast<Outcome>(outcome));
  if (!message.applied() && !result.failed)
    result.error =
        Error(static_cast<Reason>(message.error()), message.error_message());
  return result;
}

void ToProto(const TransactionResult& result, v1::TransactionResult* message) {
  message->set_applied(result.applied());
  if (result.failed) message->set_failed(*result.failed);
  for (const Outcome outcome : result.outcomes)
    message->add_outcomes(static_cast<v1::Outcome>(outcome));
  if (result.error.ok()) return;
  message->set_error(static_cast<v1::ErrorReason>(FindReason(result.error)));
  message->set_error_message(std::string(result.error.message()));
}

}  // namespace vane
