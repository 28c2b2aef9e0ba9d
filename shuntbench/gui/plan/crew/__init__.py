"""The duties of the crew, as rows under the chart."""
