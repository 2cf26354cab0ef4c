<?xml version="1.0" encoding="UTF-8"?>
<!-- Fast DDS holds 5,000 messages of a topic, whatever depth is asked for, unless told otherwise. -->
<profiles xmlns="http://www.eprosima.com">
  <data_writer profile_name="done_cpta_writer" is_default_profile="true">
    <topic>
      <resourceLimitsQos>
        <max_samples>20000</max_samples>
        <max_instances>1</max_instances>
        <max_samples_per_instance>20000</max_samples_per_instance>
      </resourceLimitsQos>
    </topic>
  </data_writer>
  <data_reader profile_name="done_cpta_reader" is_default_profile="true">
    <topic>
      <resourceLimitsQos>
        <max_samples>20000</max_samples>
        <max_instances>1</max_instances>
        <max_samples_per_instance>20000</max_samples_per_instance>
      </resourceLimitsQos>
    </topic>
  </data_reader>
</profiles>
