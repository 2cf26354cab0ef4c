"""What is made for a study: instances, warehouses, reports and plots."""
