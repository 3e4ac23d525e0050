#include "common/wire/shift_table.h"
#include <algorithm>

namespace subfloor {

void AssignShifts(TableField& table, int rows, int columns,
                  std::span<const CirculantArray::Block> blocks) {
  table.Clear();
  for (int row = 0; row < rows; ++row) AddRow(table, std::vector(columns, -1));
  for (const auto& [row, column, shift] : blocks) {
    google::protobuf::Value& cell = *table[row].mutable_values(column);
    if (const double first = cell.number_value(); cell.has_number_value() && first >= 0)
      cell.mutable_list_value()->add_values()->set_number_value(first);
    (cell.has_list_value() ? *cell.mutable_list_value()->add_values() : cell)
        .set_number_value(shift);
  }
}

std::vector<CirculantArray::Block> BlocksOf(const TableField& table) {
  std::vector<CirculantArray::Block> blocks;
  for (int row = 0; row < table.size(); ++row) {
    for (int column = 0; column < table[row].values_size(); ++column) {
      const google::protobuf::Value& cell = table[row].values(column);
      if (cell.has_number_value() && cell.number_value() >= 0)
        blocks.push_back({row, column, static_cast<int>(cell.number_value())});
      for (const google::protobuf::Value& shift : cell.list_value().values())
        blocks.push_back({row, column, static_cast<int>(shift.number_value())});
    }
  }
  return blocks;
}

}  // namespace subfloor
