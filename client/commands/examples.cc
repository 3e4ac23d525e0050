#include <map>

#include "client/command.h"

namespace subfloor {

std::string ExampleOf(const std::string& words) {
  // What follows each command's own words.
  static const std::map<std::string, std::string> kExamples = {
      {"subfloor", "estimate tanner155 --down-to 1e-9 -o floor.svg"},
      {"subfloor simulate", "wifi:n=648,rate=1/2 --ebn0 1:0.5:2.5 --decoder min-sum --scale 0.75"},
      {"subfloor sets", "array:p=47,gamma=4 --max-a 6 --max-b 4"},
      {"subfloor estimate", "tanner155 --down-to 1e-9 -o floor.svg"},
      {"subfloor optimize", "qc:gamma=3,kappa=12,z=31 --ebn0 6 -o better.qc --report gain.svg"},
      {"subfloor tune",
       "wifi:n=648,rate=5/6 --ebn0 5.5 --decoder min-sum --fixed 4.1 --offset 0.5 -o decoder.yaml"},
      {"subfloor compare", "wifi:n=648,rate=1/2 wimax:n=672,rate=1/2 --ebn0 1.5:0.5:3 -o both.svg"},
      {"subfloor threshold",
       "wifi:n=648,rate=1/2 --decoder min-sum --fixed 4.1 --offset 0.5 --iterations 20"},
      {"subfloor distance", "wimax:n=576,rate=1/2"},
      {"subfloor design code", "--n 648 --rate 3/4 --schedule layered --cross 1e-9 -o code.qc"},
      {"subfloor design", "lift --gamma 3 --kappa 6 --girth 10 -o lift.qc"},
      {"subfloor design rows", "--p 47 --gamma 4 -o rows.qc"},
      {"subfloor design columns", "--p 47 --rows 0,1,3,4 -o columns.qc"},
      {"subfloor design cutting-vector", "--p 17 --coupling 30 -o chain.qc"},
      {"subfloor design spreading", "--p 11 --gamma 4 --memory 2 -o chain.qc"},
      {"subfloor design nested", "--p 7 --gamma 5 --memory 2 -o global.qc"},
      {"subfloor design oo-cpo", "--gamma 3 --z 17 --memory 2 -o chain.qc"},
      {"subfloor design lift", "--gamma 3 --kappa 6 --girth 10 -o lift.qc"},
      {"subfloor design peg", "--n 1000 --rate 1/2 --degrees 2:0.3,3:0.5,8:0.2 -o peg.alist"},
      {"subfloor run", "job.yaml --seed 2"},
      {"subfloor code", "info wifi:n=648,rate=5/6"},
      {"subfloor code list", ""},
      {"subfloor code info", "wifi:n=648,rate=5/6"},
      {"subfloor code convert", "shifts.txt --circulant 27 -o h.alist"},
      {"subfloor encode", "wifi:n=648,rate=1/2 --frames 10 -o words.npy"},
      {"subfloor decode", "wifi:n=648,rate=1/2 --llrs llrs.npy --decoder min-sum -o words.npy"},
      {"subfloor jobs", "list"},
      {"subfloor jobs list", "--server 127.0.0.1:7410"},
      {"subfloor jobs show", "3fa2 -o better.alist"},
      {"subfloor jobs watch", "3fa2 --server 127.0.0.1:7410"},
      {"subfloor jobs pause", "3fa2"},
      {"subfloor jobs resume", "3fa2 --threads 4"},
      {"subfloor jobs cancel", "3fa2"},
      {"subfloor jobs delete", "3fa2"},
      {"subfloor report", "3fa2 91c0 -o both.svg"},
      {"subfloor failures", "3fa2 --a 4 --b 2 -o sets.csv"},
      {"subfloor replay", "3fa2 --failure 3 -o llrs.txt"},
      {"subfloor serve", "--listen 0.0.0.0:7410 --credentials keys/coordinator"},
      {"subfloor worker", "--server head:7410 --credentials keys/worker"},
      {"subfloor workers", "--server head:7410 --credentials keys/client"},
      {"subfloor credentials", "keys --hosts head"},
      {"subfloor backup", "copy-of-store"},
      {"subfloor completion", "bash > subfloor.bash"},
      {"subfloor reference", "> commands.md"},
  };
  const std::string& rest = kExamples.at(words);
  return rest.empty() ? words : words + " " + rest;
}

}  // namespace subfloor
