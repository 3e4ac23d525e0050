#pragma once

#include <string_view>

namespace subfloor {

// What the workers of release 0.1.0 know, in the form of LeaseRequest.schema. They do not send it,
// and they ignore what they do not know. This describes a past release, so it never changes.
inline constexpr std::string_view kFirstSchema = R"(
google.protobuf.Duration 1 2
google.protobuf.ListValue 1
google.protobuf.NullValue 0
google.protobuf.Struct 1
google.protobuf.Struct.FieldsEntry 1 2
google.protobuf.Value 1 2 3 4 5 6
subfloor.v1.AnnealTask 1 2 3 4 5 6 7
subfloor.v1.AnnealTask.Harm 1 2 3
subfloor.v1.ChannelPoint 1 2 3 4 5 6 7 8 9 10 11 12
subfloor.v1.ChannelSpec 1 2 3 4 5 6 7 8 9 10
subfloor.v1.ChannelSpec.Kind 0 1 2 3 4 5 6
subfloor.v1.Code 1 2 3 4 5 6 7
subfloor.v1.CycleCount 1 2 3 4
subfloor.v1.DecoderSpec 1 2 3 4 5 6 7 8
subfloor.v1.DecoderSpec.Algorithm 0 1 2 3
subfloor.v1.DecoderSpec.Schedule 0 1 2 3
subfloor.v1.DesignResult 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19
subfloor.v1.DesignResult.Stage 1 2 3 4
subfloor.v1.DesignSpec 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27
subfloor.v1.DesignSpec.Kind 0 1 2 3 4 5 6
subfloor.v1.DesignSpec.Method 0 1 2 3 4 5
subfloor.v1.DesignSpec.Objective 0 1 2
subfloor.v1.DesignTask 1 2 3 4 5 6
subfloor.v1.DesignTask.Step 0 1 2 3
subfloor.v1.Experiment 1 2 3 4 5 6
subfloor.v1.FlashDevice 1 2 3
subfloor.v1.FlashDevice.Level 1 2 3 4
subfloor.v1.ImpulseTask 1 2 3
subfloor.v1.LabelTask 1 2 3
subfloor.v1.ListTask 1 2 3 4 5 6
subfloor.v1.OptimizeSpec.Structure 0 1 2 3 4
subfloor.v1.OptimizeSpec.Variant 0 1 2 3
subfloor.v1.ProfileRow 1 2 3 4 5 6 7 8 9 10 11 12 13
subfloor.v1.ProfileRow.Kind 0 1 2 3 4 5 6 7
subfloor.v1.RankTask 1
subfloor.v1.Receiver 1 2 3 4
subfloor.v1.RecordingSpec 1 2 3 4 5 6 7 8 9
subfloor.v1.RecordingSpec.Detector 0 1 2
subfloor.v1.RecordingSpec.Model 0 1 2
subfloor.v1.RemoveSetsTask 1 2 3 4 5
subfloor.v1.RemoveSetsTask.Selection 1 2 3
subfloor.v1.RemoveSetsTask.Target 1 2
subfloor.v1.RepresentativesBlob 1
subfloor.v1.SampleTask 1 2 3 4 5
subfloor.v1.SearchTask 1 2 3 4 5 6 7 8 9 10
subfloor.v1.SetExample 1 2
subfloor.v1.SetExample.Check 1 2
subfloor.v1.SetSource 1 2 3
subfloor.v1.SetSource.Level 1 2
subfloor.v1.SetsSpec.Kind 0 1 2 3 4 5
subfloor.v1.SetsSpec.Symmetry 0 1 2 3
subfloor.v1.ShapeCount 1 2 3 4 5 6 7 8 9 10
subfloor.v1.ShapeCount.Labelling 1 2 3 4 5
subfloor.v1.SimulateTask 1 2
subfloor.v1.SizeRange 1 2
subfloor.v1.SymmetryBlob 1 2 3 4
subfloor.v1.SymmetryBlob.Permutation 1
subfloor.v1.SymmetryTask 1 2
subfloor.v1.TaskSpec 1 2 3 4 5 6 7 8 9 10 11 12
subfloor.v1.Word 1 2
subfloor.v1.WordsBlob 1
subfloor.v1.WordsBlob.Group 1 2 3
)";

}  // namespace subfloor
