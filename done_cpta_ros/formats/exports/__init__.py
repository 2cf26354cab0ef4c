"""Tables of orders as other systems export them: CSV or workbooks, under any column names."""
