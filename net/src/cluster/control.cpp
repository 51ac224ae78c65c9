#include "cluster/control.hpp"

#include "weft/core/check.hpp"

namespace weft::net {

void ControlLink::listen(std::function<void(ControlLink&, Control, Reader&)> take,
                         std::function<void(ControlLink&)> on_close) {
  take_ = std::move(take);
  on_close_ = std::move(on_close);
  read_next();
}

void ControlLink::read_next() {
  connection_->read(room_of(incoming_size_), [this, self = shared_from_this()](ErrorCode error) {
    if (error || incoming_size_ > most_message_bytes) return on_close_(*this);
    incoming_.resize(incoming_size_);
    connection_->read(incoming_, [this, self](ErrorCode cut_off) {
      if (cut_off) return on_close_(*this);
      try {
        Reader in(incoming_);
        take_(*this, in.take<Control>(), in);
      } catch (const InvariantError&) {  // The message is malformed.
        close();
      }
      read_next();
    });
  });
}

void ControlLink::enqueue(Bytes message) {
  check(message.size() <= most_message_bytes, "a worker's report has 64 MiB at most");
  const auto size = static_cast<std::uint32_t>(message.size());
  outbox_.emplace_back(size, std::move(message));
  if (outbox_.size() == 1) write_next();
}

void ControlLink::write_next() {
  auto& [size, message] = outbox_.front();
  connection_->write(room_of(size), message, [this, self = shared_from_this()](ErrorCode error) {
    error ? outbox_.clear() : outbox_.pop_front();  // Reading finds the failure too.
    if (!outbox_.empty()) write_next();
  });
}

}  // namespace weft::net
